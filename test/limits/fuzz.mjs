// Usage: node --max-old-space-size=300 fuzz.mjs ROUNDS [TARGET...]
// With `each` for ROUNDS, it tries every piece of syntax alone. It prints one line for each failure.
// A short piece that is repeated many times exposes a parser that is not linear, so each input is one.
import { writeSync } from 'node:fs';
import fc from 'fast-check';
import { TARGETS } from './targets.mjs';

const LENGTH = Number(process.env.FUZZ_LENGTH ?? 60_000);
const MAX_CPU_MS = Number(process.env.FUZZ_MS ?? 2000);
const SEED = Number(process.env.FUZZ_SEED ?? 20261221);

const [rounds, ...names] = process.argv.slice(2);
const unknown = names.filter((name) => !(name in TARGETS));
if (unknown.length > 0 || !(rounds === 'each' || Number(rounds) > 0))
  throw new Error(`Give "each" or a number, then any of: ${Object.keys(TARGETS).join(', ')}`);

function fail(message) {
  console.log(message);
  process.exitCode = 1;
}

for (const [name, [pieces, parse, refusal]] of Object.entries(TARGETS)) {
  if (names.length > 0 && !names.includes(name)) continue;
  const words = (minLength, maxLength) =>
    fc.array(fc.constantFrom(...pieces), { minLength, maxLength }).map((all) => all.join(''));
  const shapes = fc.tuple(words(0, 2), words(1, 3), words(0, 2));
  const inputs =
    rounds === 'each'
      ? pieces.flatMap((piece) => [piece, `${piece}\n`].map((unit) => ['', unit, '.']))
      : fc.sample(shapes, { seed: SEED, numRuns: Number(rounds), unbiased: true });
  for (const shape of inputs) {
    const [start, unit, end] = shape;
    const label = `${name}: ${JSON.stringify(shape)}`;
    // This is written synchronously, so that it names the input even if the parser never returns.
    writeSync(2, `> ${label}\n`);
    const before = process.cpuUsage();
    try {
      await parse(start + unit.repeat(LENGTH / unit.length) + end);
    } catch (error) {
      if (error.name !== 'IntegrateError' && !refusal?.test(error.message))
        fail(`${label} throws ${error.stack.split('\n', 2)}`);
    }
    const ms = Math.round(process.cpuUsage(before).user / 1000);
    if (ms > MAX_CPU_MS) fail(`${label} takes ${ms} ms`);
  }
}
