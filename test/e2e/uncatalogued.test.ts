import { expect, inject, test } from 'vitest';
import { App } from '../support/app.js';
import { FIRST_TEN } from '../support/first-ten.js';
import { SECOND_TEN } from '../support/second-ten.js';
import { tryUsersPages } from '../support/user-components.js';

test.runIf(inject('mode') === 'catalog').each([
  ['the first ten', FIRST_TEN],
  ['the second ten', SECOND_TEN],
])("%s libraries without a recipe work in a user's own pages", async (_, pages) => {
  const app = App.withTool(22);
  // Ten libraries in one app are more than a fresh budget holds.
  app.commit({ 'angular.json': app.read('angular.json').replace('"1MB"', '"4MB"') });
  const { result } = await app.add(Object.keys(pages));

  const integrated = result.libraries.filter(
    ({ status, name }) => status === 'integrated' && name in pages,
  );
  const verdicts = await tryUsersPages(
    app,
    Object.fromEntries(integrated.map(({ name }) => [name, pages[name]])),
  );
  expect(verdicts).toEqual(Object.fromEntries(Object.keys(pages).map((name) => [name, 'usable'])));
  for (const { name, proof, notTried } of integrated)
    expect(proof === 'works', name).toBe(notTried === undefined);
});
