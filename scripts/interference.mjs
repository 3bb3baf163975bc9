// Usage: npm run test:interference -- [FIRST_SEED] [LAST_SEED]
// Each seed is one run of `add`, in which the user edits a file or kills the run at a random moment.
// Seeds 1 to 170 use the tiny workspace, up to 200 with the browser, and later ones a real Angular app.
import { browserPath } from './lib/browser.mjs';
import { interferedRun, scenarioOf } from './lib/interference.mjs';

const [first = 1, last = 210] = process.argv.slice(2).map(Number);
const kindOf = (seed) => (seed <= 170 ? 'plain' : seed <= 200 ? 'browser' : 'angular');
const browser = last > 170 ? await browserPath() : undefined;
const timed = new Map();
const tally = {};

/** The times of an undisturbed run, with or without a schematic. A failing run has a share of them. */
async function timesFor(scenario, kind) {
  const key = [kind, scenario.hasSchematic].join();
  if (!timed.has(key))
    timed.set(
      key,
      (await interferedRun({ ...scenario, breaksBuild: false }, { kind, browser })).times,
    );
  return timed.get(key);
}

for (let seed = first; seed <= last; seed++) {
  const [scenario, kind] = [scenarioOf(seed), kindOf(seed)];
  // If even an undisturbed run fails, no seed can pass, so that ends the script.
  const times = await timesFor(scenario, kind);
  try {
    const { end, bytes, code } = await interferedRun(scenario, { kind, browser, times });
    const outcome = `${end}, ${bytes}`;
    tally[outcome] = (tally[outcome] ?? 0) + 1;
    console.log(
      `ok   ${seed} ${kind}: ${scenario.action} (${scenario.file}): ${outcome} ${code ?? ''}`,
    );
  } catch (error) {
    process.exitCode = 1;
    console.log(`FAIL ${seed} ${kind}: ${error.message}`);
  }
}
console.log(tally);
