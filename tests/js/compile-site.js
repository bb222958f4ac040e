// Prints what the site contract's source compiles to.
import { compileSite } from "../../contracts/compile.js";

console.log(JSON.stringify(compileSite()));
