import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import solc from "solc";

/** @typedef {{ abi: import("ethers").InterfaceAbi, bytecode: string, runtime: string }} Artifact */

/**
 * Compiles the Solidity files of some folders, which may import each other by file name.
 * @param {string[]} folders
 * @returns {Record<string, Artifact>} by contract name
 */
export function compile(...folders) {
  const sources = Object.fromEntries(
    folders.flatMap((folder) =>
      readdirSync(folder)
        .filter((file) => file.endsWith(".sol"))
        .map((file) => [file, { content: readFileSync(join(folder, file), "utf8") }]),
    ),
  );
  const outputSelection = { "*": { "*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] } };
  const output = JSON.parse(
    solc.compile(JSON.stringify({ language: "Solidity", sources, settings: { outputSelection } })),
  );
  for (const problem of output.errors ?? []) {
    if (problem.severity === "error") throw new Error(problem.formattedMessage);
  }
  return Object.fromEntries(
    Object.values(output.contracts)
      .flatMap((contracts) => Object.entries(contracts))
      .map(([name, { abi, evm }]) => [
        name,
        { abi, bytecode: `0x${evm.bytecode.object}`, runtime: `0x${evm.deployedBytecode.object}` },
      ]),
  );
}
