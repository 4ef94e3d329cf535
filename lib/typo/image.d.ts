import type { Helper } from "./index.js";

/** The data of `{{~image:options file.png}}`. */
export interface ImageOptions {
  /** In pixels. By default the picture shrinks to fit the terminal. */
  width?: number;
  /** In pixels. By default it keeps the picture's proportions. */
  height?: number;
  /** Spaces before each row: 4 by default. */
  indent?: number;
  /** Columns for each pixel: 2 by default. */
  pixel_size?: number;
}

export const helpers: { "~image": Helper };
