import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import solc from "solc";

/** @typedef {{ abi: import("ethers").InterfaceAbi, bytecode: string, runtime: string }} Artifact */

/**
 * Compiles the Solidity files of some folders, which may import each other by file name, and npm packages.
 * @param {string[]} folders
 * @param {{ optimize?: boolean, settings?: object }} [options] with more settings of the compiler
 * @returns {Record<string, Artifact>} by contract name
 */
export function compile(folders, { optimize = false, settings = {} } = {}) {
  const sources = Object.fromEntries(
    folders.flatMap((folder) =>
      readdirSync(folder)
        .filter((file) => file.endsWith(".sol"))
        .map((file) => [file, { content: readFileSync(join(folder, file), "utf8") }]),
    ),
  );
  const outputSelection = { "*": { "*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] } };
  const input = {
    language: "Solidity",
    sources,
    settings: { outputSelection, optimizer: { enabled: optimize }, ...settings },
  };
  /** @param {string} path */
  const fromPackage = (path) => ({ contents: readFileSync(createRequire(import.meta.url).resolve(path), "utf8") });
  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: fromPackage }));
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
