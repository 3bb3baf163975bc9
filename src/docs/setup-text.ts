// The parts of a reference that no docs site has: what was done in this app, and what was run there.
import type { MemoryEntry } from '../memory/entry.js';
import type { ManualAction } from '../recipes/schema.js';
import { listed, oneLine, printable, shorten } from '../system/text.js';

const MAX_ITEMS = 25;
const MAX_EXAMPLE_BYTES = 8000;
const MAX_CHANGE_BYTES = 3000;
const MAX_BYTES_OF_CHANGES = 8000;

export interface FileChange {
  file: string;
  isNew: boolean;
  /** A new file's text, or the lines that changed, each after its + or -. */
  text: string;
}

export interface ShownExample {
  /** The path at which its imports resolve. */
  file: string;
  code: string;
  /**
   * What ran in this app: this component itself, the probe that it was written from, or nothing.
   */
  ran: 'itself' | 'probe' | undefined;
}

/** What the recipe does in this workspace, and leaves to a person. */
export interface Setup {
  steps: readonly string[];
  actions: readonly ManualAction[];
  /** From team memory and the shipped edge cases. */
  cases?: readonly MemoryEntry[];
  notes?: readonly string[];
  example?: ShownExample | undefined;
  /** Absent while it is only planned. */
  applied?: {
    proof: string;
    evidence: readonly string[];
    repairs: readonly string[];
    changes: readonly FileChange[];
  };
}

/** A fenced block that its content cannot close, and in which no line looks like a heading. */
function fenced(language: string, code: string): string {
  const text = printable(code).replace(/^\n+/, '').trimEnd().replace(/^#+ /gm, ' $&');
  const longest = Math.max(2, ...(text.match(/`{3,}/g) ?? []).map(({ length }) => length));
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

function bullets(items: readonly string[]): string {
  const lines = items.slice(0, MAX_ITEMS).map((item) => `- ${shorten(oneLine(item), 300)}`);
  const more = items.length - MAX_ITEMS;
  return [...lines, ...(more > 0 ? [`- and ${more} more`] : [])].join('\n');
}

function renderProof({ proof, evidence }: NonNullable<Setup['applied']>): string {
  const seen = evidence.length > 0 ? `\n\n${bullets(evidence)}` : '';
  if (proof === 'works') return `Proved on this app's production build:${seen}`;
  if (proof === 'loads')
    return `It loads in this app's production build. Its behaviour was not proved${seen ? '; only this was seen:' : '.'}${seen}`;
  return 'The app builds with it. Nothing of it was run in a browser.';
}

function renderExample({ file, code, ran }: ShownExample): string {
  const status = {
    itself: "This component was rendered in this app's production build.",
    probe: "This is the component that the proof ran in this app's production build.",
    none: 'This component comes with the recipe, and was not run in this app.',
  }[ran ?? 'none'];
  return `### Example\n\n${status} Save it as ${oneLine(file)}, then give it a route or put it in a template.\n\n${fenced('ts', code)}`;
}

/** Renders the top of the Overview. Its example is the reference's first code block. */
export function renderOpening({ steps, notes = [], example, applied }: Setup): string {
  const repairs = (applied?.repairs ?? []).map((repair) => `Repair: ${repair}`);
  const items = [...steps, ...repairs, ...notes.map((note) => `Note: ${note}`)];
  const parts = [
    items.length > 0 &&
      `### ${applied ? 'Setup as applied in' : 'Setup planned for'} this app\n\n${bullets(items)}`,
    applied && renderProof(applied),
    example && Buffer.byteLength(example.code) < MAX_EXAMPLE_BYTES && renderExample(example),
  ].filter(Boolean);
  return parts.length > 0 ? `${parts.join('\n\n')}\n\n### From the docs\n\n` : '';
}

/** Renders the top of Installation & Setup. */
export function renderChanges({ applied }: Setup): string {
  const parts: string[] = [];
  const unshown: string[] = [];
  let budget = MAX_BYTES_OF_CHANGES;
  for (const { file, isNew, text } of applied?.changes ?? []) {
    const name = shorten(oneLine(file), 200);
    const language = isNew ? (/\.(\w+)$/.exec(name)?.[1] ?? '') : 'diff';
    const part = `${isNew ? 'New' : 'Changed'}: ${name}\n\n${fenced(language, text)}`;
    const bytes = Buffer.byteLength(part);
    if (text.trim() === '' || bytes > Math.min(budget, MAX_CHANGE_BYTES)) {
      unshown.push(name);
    } else {
      parts.push(part);
      budget -= bytes;
    }
  }
  if (unshown.length > 0) parts.push(`Not shown here: ${listed(unshown, 12)}.`);
  if (parts.length === 0) return '';
  return `### What was written in this app\n\nThis is done already, and takes the place of the docs' steps.\n\n${parts.join('\n\n')}\n\n### From the docs\n\n`;
}
