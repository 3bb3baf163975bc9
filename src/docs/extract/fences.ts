export interface Segment {
  text: string;
  /** The info string, if the segment is a fenced block. */
  info?: string;
}

const OPENING = /^((?:[ \t>]|[-*+] |\d{1,9}[.)] ){0,80})(`{3,}(?=[^`]*$)|~{3,})(.*)/;

/**
 * Splits Markdown into prose and fenced code. Joining the segments with newlines restores the text.
 */
export function splitAtFences(markdown: string): Segment[] {
  const segments: { lines: string[]; info?: string }[] = [];
  let open: { fence: string; margin: string } | undefined;
  for (const line of markdown.split('\n')) {
    if (open?.margin.includes('>') && !line.trimStart().startsWith('>')) open = undefined;
    const last = segments.at(-1);
    if (open) {
      last?.lines.push(line);
      const indent = line.search(open.margin.includes('>') ? /[^\s>]/ : /\S/);
      const rest = line.slice(indent).trimEnd();
      const isFence = rest.startsWith(open.fence) && /^(`+|~+)$/.test(rest);
      if (isFence && indent < open.margin.length + 4) open = undefined;
      continue;
    }
    const [, margin = '', fence, info = ''] = OPENING.exec(line) ?? [];
    if (fence) {
      open = { fence, margin };
      segments.push({ lines: [line], info: info.trim() });
    } else if (last && last.info === undefined) last.lines.push(line);
    else segments.push({ lines: [line] });
  }
  return segments.map(({ lines, info }) => ({ text: lines.join('\n'), info }));
}
