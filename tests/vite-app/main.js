// An app with routes of its own, one of them in a chunk that is loaded when it is first needed.
/* global document */
import { h, render } from "preact";
import { LocationProvider, Router } from "preact-iso/router";
import lazy from "preact-iso/lazy";
import "./style.css";

const Home = () => h("a", { href: "/notes/7" }, "Read a note");
const Note = lazy(() => import("./note.js"));

render(
  h(LocationProvider, null, h(Router, null, h(Home, { path: "/" }), h(Note, { path: "/notes/:id" }))),
  document.getElementById("app"),
);
