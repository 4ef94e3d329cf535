import type { Helper } from "./index.js";

/** Each channel is from 0 to 255. */
export interface Color {
  R: number;
  G: number;
  B: number;
}

export const helpers: { rgb: Helper; "bg.rgb": Helper };

export const util: {
  foreground(text: unknown, color: Color): string;
  background(text: unknown, color: Color): string;
  /** The index of the nearest palette colour, in at least two digits. */
  color(color: Color): string;
  /** `"ff8000"` gives `{R: 255, G: 128, B: 0}`. */
  to_object(hex: string): Color;
  /** The reverse of `to_object`. */
  to_rgb(color: Color): string;
  /** The index of each palette colour, by its six hex digits. */
  readonly COLOR_TABLE: Record<string, string>;
  /** The 247 distinct palette colours. */
  readonly RGB_RANGE: Color[];
};
