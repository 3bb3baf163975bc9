import { expect, test } from 'vitest';
import { addPageAttributes } from '../../src/apply/edits/html.js';
import { fontUrlsIn, packagedFontsFor } from '../../src/recipes/web-fonts.js';

test.each([
  ['<html lang="en">', '<html lang="en" class="kit" data-mode="light">'],
  ["<html class='own' data-mode=dark>", "<html class='own kit' data-mode=dark>"],
  ['<!-- <html> --><HTML>', '<!-- <html> --><HTML class="kit" data-mode="light">'],
  ['<p class="own">', '<p class="own">'],
])('%s gets the attributes that it lacks, once', (html, edited) => {
  const step = { tag: 'html', attributes: { class: 'kit', 'data-mode': 'light' } };
  const rest = '<body class="page"></body>';
  expect(addPageAttributes(html + rest, step)).toBe(edited + rest);
  expect(addPageAttributes(edited + rest, step)).toBe(edited + rest);
});

test('finds the web fonts of a page and a stylesheet, and the packages that ship them', () => {
  const css2 = 'https://fonts.googleapis.com/css2?family=Open+Sans:wght@300;700&display=swap';
  const icons = '//fonts.googleapis.com/icon?family=Material+Icons|Lato';
  const urls = [
    ...fontUrlsIn(
      'index.html',
      `<link href="${css2}"><link href="a.css"><!-- <link href="${icons}"> -->`,
    ),
    ...fontUrlsIn('styles.scss', `@import url('${icons}');`),
  ];
  expect(urls.flatMap(packagedFontsFor)).toEqual([
    { package: '@fontsource/open-sans', stylesheets: ['300.css', '400.css', '700.css'] },
    { package: 'material-icons', stylesheets: ['iconfont/filled.css'] },
    { package: '@fontsource/lato', stylesheets: ['400.css'] },
  ]);
});
