// The API's reference, made from its OpenAPI description.
import { api } from "./client.js";
import { badge, code, h, heading, loading, table } from "./dom.js";

/** @type {(description: any, node: any) => any} */
function resolve(description, node) {
  if (!node?.$ref?.startsWith("#/")) return node ?? {};
  const [, , kind, name] = node.$ref.split("/");
  const target = resolve(description, description.components[kind][name]);
  return {
    ...target,
    properties: { ...target.properties, ...node.properties },
    required: node.required ?? target.required,
  };
}

/** @type {(description: any, node: any) => string} */
function typeOf(description, node) {
  const schema = resolve(description, node);
  if (schema.items) return `list of ${typeOf(description, schema.items)}`;
  const words = schema.enum ?? schema.type ?? schema.$ref?.split("/").at(-1).replace(".schema.json", "") ?? "any";
  return [words].flat().join(" | ");
}

/** @type {(description: any, path: string, method: string, operation: any) => Node} */
function route(description, path, method, operation) {
  /** @type {(where: string, holder: any) => import("./dom.js").Content[][]} */
  const members = (where, holder) => {
    const { properties = {}, required = [] } = resolve(description, holder?.content?.["application/json"]?.schema);
    return Object.entries(properties).map(([name, schema]) => [
      code(name),
      where,
      typeOf(description, schema),
      where === "body" && required.includes(name) && "Required",
    ]);
  };
  const [status, answer] = Object.entries(operation.responses)[0];
  const rows = [
    ...(operation.parameters ?? []).map((/** @type {any} */ given) => {
      const parameter = resolve(description, given);
      return [
        code(parameter.name),
        parameter.in,
        typeOf(description, parameter.schema),
        parameter.description ?? (parameter.required && "Required"),
      ];
    }),
    ...members("body", operation.requestBody),
    ...members(`${status} answer`, answer),
  ];
  const summary = `${operation.summary}${operation.security ? " · needs a token" : ""}`;
  return h(
    "details",
    {},
    h("summary", {}, badge(method.toUpperCase()), code(path), " ", h("small", {}, summary)),
    table(["Name", "In", "Type", "Note"], rows, "It has no parameters."),
  );
}

/** @type {import("./main.js").View} */
export const reference = () => [
  ...heading("API", "JSON in camelCase, with amounts in wei as strings. Errors are RFC 9457 problems."),
  loading(async () => {
    const description = await api("/v1/openapi.json");
    const routes = Object.entries(description.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => route(description, path, method, operation)),
    );
    return [...routes, h("p", {}, h("a", { href: "/v1/openapi.json" }, "The OpenAPI description"))];
  }),
];
