import { expect, test } from 'vitest';
import { addSettings, replaceAtRule } from '../../src/apply/edits/css.js';
import { stepsOfVariant } from '../../src/recipes/variants.js';

const step = { file: 'styles.css', module: 'ui' };

test("replaces or drops just the at-rule that names a module, in the file's quotes", () => {
  const css = '/* @import "ui"; */\n@import "ui" layer(a);\n@import "ui/more";\n';
  expect(replaceAtRule(css, { ...step, css: "@import 'ui/core';" })).toBe(
    '/* @import "ui"; */\n@import "ui/core";\n@import "ui/more";\n',
  );
  expect(replaceAtRule(css, { ...step, css: '' })).toBe(
    '/* @import "ui"; */\n@import "ui/more";\n',
  );
  expect(replaceAtRule(css, { ...step, module: 'other', css: '' })).toBe(css);
});

test('adds settings to an at-rule once, and keeps those that it has', () => {
  const once = addSettings("@plugin 'ui';\na {}\n", { ...step, settings: { themes: 'light' } });
  const twice = addSettings(once, { ...step, settings: { themes: 'dark', prefix: "'x-'" } });
  expect(twice).toBe("@plugin 'ui' {\n  themes: light;\n  prefix: 'x-';\n}\na {}\n");
});

test("a class that could end a string stays out of a variant's steps", () => {
  const steps = [{ kind: 'css-rules', file: 'a.css', comment: '', css: "@not('{classes}');" }];
  expect(stepsOfVariant({ steps }, ['collapse', "a');b", 'md:flex'])[0].css).toBe(
    "@not('collapse md:flex');",
  );
});
