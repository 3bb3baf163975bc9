// Reads and compares colors. Part of the browser script that items.ts assembles.

export type Color = [red: number, green: number, blue: number, alpha: number];

export interface ColorCache {
  colors: Map<string, Color>;
  canvas: CanvasRenderingContext2D;
}

/** Converts a CSS color to RGBA. A canvas understands every CSS color space. */
export function colorOf(css: string, { colors, canvas }: ColorCache): Color {
  if (!colors.has(css)) {
    canvas.clearRect(0, 0, 1, 1);
    canvas.fillStyle = css;
    canvas.fillRect(0, 0, 1, 1);
    const [red = 0, green = 0, blue = 0, alpha = 0] = canvas.getImageData(0, 0, 1, 1).data;
    colors.set(css, [red, green, blue, alpha / 255]);
  }
  return colors.get(css) as Color;
}

export function blend(top: Color, below: Color, opacity: number = 1): Color {
  const mix = (at: 0 | 1 | 2): number => below[at] + (top[at] - below[at]) * top[3] * opacity;
  return [mix(0), mix(1), mix(2), 1];
}

/** The contrast ratio, as WCAG defines it. */
export function contrastOf(...colors: [Color, Color]): number {
  const linear = (value: number): number =>
    value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4;
  const luminances = colors.map(
    ([red, green, blue]) =>
      0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05,
  );
  return Math.max(...luminances) / Math.min(...luminances);
}
