// A webhook receiver. It checks each notice's signature, drops repeats, and prints the rest.
import { createHmac, timingSafeEqual } from "node:crypto";
import { createServer } from "node:http";

const LARGEST_BODY = 1 << 20;
const TOLERANCE_SECONDS = 300;

const [port] = process.argv.slice(2);
const secret = process.env.WEBHOOK_SECRET;
if (!port || !secret) {
  console.error("Usage: WEBHOOK_SECRET=whsec_... node receiver.js PORT");
  process.exit(2);
}
const key = Buffer.from(secret.replace(/^whsec_/, ""), "base64");

/** A real receiver stores these ids with whatever it did about each event. */
const handled = new Set();

/**
 * While a secret is being rotated there are two signatures, and either will do.
 * @param {import("node:http").IncomingHttpHeaders} headers
 * @param {Buffer} body
 */
function isSigned(headers, body) {
  const timestamp = Number(headers["webhook-timestamp"]);
  const mac = createHmac("sha256", key).update(`${headers["webhook-id"]}.${timestamp}.`).update(body);
  const expected = Buffer.from(`v1,${mac.digest("base64")}`);
  return (
    Math.abs(Date.now() / 1000 - timestamp) <= TOLERANCE_SECONDS &&
    `${headers["webhook-signature"]}`
      .split(" ")
      .map((signature) => Buffer.from(signature))
      .some((signature) => signature.length === expected.length && timingSafeEqual(signature, expected))
  );
}

/** @param {{ id: string, type: string, data: Record<string, string> }} event */
function handle({ id, type, data }) {
  if (handled.has(id)) return;
  if (type === "royalty.paid") console.log(`${type}: ${data.publisher} earned ${data.publisherShare} wei`);
  else if (type === "event.retracted") console.log(`${type}: undo ${data.eventId}`);
  else console.log(type);
  handled.add(id);
}

createServer((request, response) => {
  let body = Buffer.alloc(0);
  request.on("data", (piece) => {
    body = Buffer.concat([body, piece]);
    if (body.length > LARGEST_BODY) request.destroy();
  });
  request.on("end", () => {
    const signed = isSigned(request.headers, body);
    if (signed) handle(JSON.parse(body.toString()));
    response.writeHead(signed ? 204 : 401).end();
  });
}).listen(Number(port), "127.0.0.1", () => console.log(`Listening on port ${port}`));
