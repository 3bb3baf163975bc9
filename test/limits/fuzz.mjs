// Run in a child with a small heap: node fuzz.mjs ROUNDS [TARGET...]. It prints one line for each fault.
// With `each` for ROUNDS, it tries every piece alone.
// A parser that is not linear shows it on a short piece repeated many times, so that is what it gets.
import fc from 'fast-check';
import { TARGETS } from './targets.mjs';

const LENGTH = Number(process.env.FUZZ_LENGTH ?? 60_000);
const MAX_CPU_MS = Number(process.env.FUZZ_MS ?? 2000);
const SEED = Number(process.env.FUZZ_SEED ?? 20261221);

const [rounds, ...names] = process.argv.slice(2);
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
    // Where it never returns, this is the last that the test hears.
    process.send?.(label);
    const before = process.cpuUsage();
    try {
      await parse(start + unit.repeat(LENGTH / unit.length) + end);
    } catch (error) {
      if (error.name !== 'IntegrateError' && !refusal?.test(error.message))
        console.log(`${label} throws ${error.stack.split('\n', 2)}`);
    }
    const ms = Math.round(process.cpuUsage(before).user / 1000);
    if (ms > MAX_CPU_MS) console.log(`${label} takes ${ms} ms`);
  }
}
