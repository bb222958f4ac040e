import { ZeroHash } from "ethers";

const PUBLIC_ROLE = `0x${"ff".repeat(32)}`;

/** HEAD, GET, OPTIONS and LOCATE, by WTTP's numbering of its nine methods. */
const READS = [0, 1, 6, 7];

/** Anyone may read, and only the owner may write. */
export const PUBLIC_HEADER = {
  cache: { immutableFlag: false, preset: 2, custom: "" },
  cors: {
    methods: READS.reduce((mask, method) => mask | (1 << method), 0),
    origins: Array.from({ length: 9 }, (_, method) => (READS.includes(method) ? PUBLIC_ROLE : ZeroHash)),
    preset: 1,
    custom: "",
  },
  redirect: { code: 0, location: "" },
};
