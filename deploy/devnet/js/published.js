// Published contracts. ESP's and WTTP's are AGPL and the entry point is GPL, so they are fetched for the dev chain and never shipped.
// They come by `npm pack` because their dependencies are not needed, and one of them cannot be installed.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../target/packages", import.meta.url));

/** anvil and geth both begin with it. */
const CREATE2_FACTORY = "0x4e59b44847b379578588920cA78FbF26c0B4956C";

/** The SHA-512 of each package's archive. */
const PACKAGES = {
  "@account-abstraction/contracts@0.8.0":
    "8krPx/gpnoT+5xAroagVCbeA7FbUigMZWXFKKPm+oghyr29Dksssdx5sI7xGv9212i4JPaDDUGFk58dpuwVgHA==",
  "@tw3/esp@1.0.1": "RJ5BSTX+HoytFqqumPTnyQHb8HOY5Q8/pGdhFWnRXw74K0XYnZORfTZnCWEBAqR1pZsYTLAQe66Xepz/cGQg3Q==",
  "@wttp/site@0.5.3": "Tb+tQeYwYzq69x9xVeq1HIBAN95ocD/lQObkNZW8EDnZZ0OmGS3g9c2/sNEt5e9r39lni582pZquZbVgq6BkVg==",
  "ethstorage-sdk@4.2.4": "JzOUT2jRtzEEyLrdVcb3CYghR5tGrGO0WGWFpgJkzEsXHwBAJ+D6S6HoxCJT8K6NvczC8BVke7ncdysoBNgpew==",
  "web4-deploy@0.7.2": "Xm0uDKZiEimC1Uv1yvb5h+/DDUwRMcCsrq8Easj4kX7VrjfY9An4StiOjOab8GLP07HC0NmAbrW/4WwPHiJR9w==",
  "wttp-handler@2.0.33": "47MZL9f5NmkIvGLvO+ue+vY7LOLociERADwOOUEaY9+OBmkouap+6vvA8YGe3nOMZ+SpYJfFCpyIPrItQh1frw==",
};

/**
 * @param {keyof typeof PACKAGES} name
 * @returns {string} the folder that it is unpacked in
 */
export function unpack(name) {
  const folder = join(CACHE, name.replace(/\W+/g, "-"));
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const scratch = mkdtempSync(join(CACHE, "partial-"));
  try {
    const archive = execFileSync("npm", ["pack", name, "--loglevel=error", "--prefer-offline"], {
      cwd: scratch,
      encoding: "utf8",
    }).trim();
    if (
      createHash("sha512")
        .update(readFileSync(join(scratch, archive)))
        .digest("base64") !== PACKAGES[name]
    ) {
      throw new Error(`${name} is not the archive that was published`);
    }
    execFileSync("tar", ["xzf", archive], { cwd: scratch });
    renameSync(join(scratch, "package"), folder);
    return folder;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** @returns {Record<string, { abi: import("ethers").InterfaceAbi, bytecode: string }>} by contract name */
export function publishedContracts() {
  const load = createRequire(import.meta.url);
  /** @param {string} name */
  const esp = (name) => {
    const factory = load(
      join(unpack("@tw3/esp@1.0.1"), `dist/cjs/typechain-types/factories/contracts/${name}__factory.js`),
    );
    const { abi, bytecode } = factory[`${name}__factory`];
    return { abi, bytecode };
  };
  return {
    DataPointStorage: esp("DataPointStorage"),
    DataPointRegistry: esp("DataPointRegistry"),
    Web3Site: load(join(unpack("@wttp/site@0.5.3"), "artifacts/contracts/Web3Site.sol/Web3Site.json")),
  };
}

/** @returns {{ to: string, data: string }[]} the transactions that put ERC-4337's entry point and account at their published addresses */
export function accountAbstraction() {
  const folder = unpack("@account-abstraction/contracts@0.8.0");
  const salts = {
    EntryPoint: "0a59dbff790c23c976a548690c27297883cc66b4c67024f9117b0238995e35e9",
    Simple7702Account: "0".repeat(64),
  };
  return Object.entries(salts).map(([name, salt]) => ({
    to: CREATE2_FACTORY,
    data: `0x${salt}${JSON.parse(readFileSync(join(folder, `artifacts/${name}.json`), "utf8")).bytecode.slice(2)}`,
  }));
}
