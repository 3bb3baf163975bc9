import { parseSteps, type Step, type StepInput, type Variant } from './schema.js';

// A class name comes from the app's CSS and is written between quotes, so only plain names are
// allowed.
const PLAIN_CLASS = /^[\w-][\w:./-]*$/;

/** A variant's steps, with the classes in place of `{classes}`. */
export function stepsOfVariant({ steps }: Variant, classes: readonly string[]): Step[] {
  const names = classes.filter((name) => PLAIN_CLASS.test(name)).join(' ');
  return parseSteps(
    JSON.parse(JSON.stringify(steps).replaceAll('{classes}', names)) as StepInput[],
  );
}
