import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bestMatch } from '../../src/dependencies/match.js';
import { SEEDED } from '../support/files.js';

describe('the best cached version', () => {
  it.each([
    ['1.2', ['1.2.1', 'v1.2.0'], 'exact', 'v1.2.0'],
    ['2.0rc1', ['2.0', '2.0.0-rc.1'], 'exact', '2.0.0-rc.1'],
    ['latest', ['1.0.0', 'latest'], 'exact', 'latest'],
    ['2.0rc1', ['2.1', '2.0'], 'close', '2.0'],
    ['1.5.0', ['1.4.0', '1.4.9', '1.7.0'], 'close', '1.4.9'],
    ['1.5.0', ['1.4.0', '1.6.0', '1.6.2'], 'close', '1.6.0'],
    ['0.0.0-20240101000000-abc', ['0.0.0-20230101000000-def'], 'close', '0.0.0-20230101000000-def'],
    ['1.9.0', ['2.0.0', '1.2.0'], 'outdated', '1.2.0'],
    ['2024.1', ['2021.1', '2023.3', 'latest'], 'mismatch', '2023.3'],
    ['1.0.0', ['latest'], 'mismatch', 'latest'],
    [undefined, ['10.0.0', '9.0.0'], 'mismatch', '10.0.0'],
    ['1.0.0', [], 'missing', undefined],
  ])('for %s among %j is %s', (wanted, cached, match, version) => {
    expect(bestMatch(wanted, cached)).toEqual({ match, version });
  });

  it('is as good as the best one alone, in whatever order they come', () => {
    const grades = ['exact', 'close', 'outdated', 'mismatch', 'missing'];
    const numbers = fc.array(fc.nat(3), { minLength: 1, maxLength: 4 });
    const version = fc.oneof(
      fc.string(),
      fc.tuple(numbers, fc.constantFrom('', 'rc1')).map(([parts, end]) => parts.join('.') + end),
    );
    const property = fc.property(version, fc.array(version), (wanted, cached) => {
      const alone = cached.map((one) => bestMatch(wanted, [one]).match);
      const best = grades.find((grade) => alone.includes(grade)) ?? 'missing';
      expect(bestMatch(wanted, cached).match).toBe(best);
      expect(bestMatch(wanted, cached.toReversed()).match).toBe(best);
    });
    fc.assert(property, SEEDED);
  });
});
