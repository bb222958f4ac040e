/* global document, getComputedStyle */
import { h } from "preact";

export default function Note({ id }) {
  const onLoad = () => (document.title = `Note ${id} in ${getComputedStyle(document.body).color}`);
  return h("img", { src: "/photo.png", onLoad });
}
