import type { Helper } from "./index.js";

/** `{{ascii:STYLE text}}`: STYLE is `standard`, `small`, `big`, `slant`, or the path of a FIGlet font. */
export const helpers: { ascii: Helper };
