import fc from 'fast-check';
import { expect, test } from 'vitest';
import { setVariable, variablesIn } from '../../src/secrets/env-file.js';
import { Secrets } from '../../src/secrets/secrets.js';
import { folder, SEEDED } from '../support/files.js';

test('a variable reads back as it was set, beside all that was there', () => {
  const value = fc.string({ unit: fc.constantFrom(...'ab1 #=$\\\'"'), minLength: 1 });
  const start = fc.constantFrom(
    '',
    'A=1',
    '# KEY=old\nA=1\n',
    'export KEY= # fill in\nA=1\n',
    'KEY=""\nA=1',
  );
  fc.assert(
    fc.property(start, value, (text, wanted) => {
      const edited = setVariable(text, 'KEY', wanted);
      expect(variablesIn(edited)).toEqual({ ...variablesIn(text), KEY: wanted });
      expect(edited.match(/^(export )?KEY=/gm)).toHaveLength(1);
      expect(setVariable(edited, 'KEY')).toBe(edited);
    }),
    SEEDED,
  );
});

test("the user's value is never replaced, and a value cannot add a line", () => {
  expect(() => setVariable('KEY=mine\n', 'KEY', 'other')).toThrow('another value for KEY');
  expect(() => setVariable('', 'KEY', 'a\nOTHER=b')).toThrow('one line');
});

test('secrets are distinguished from settings, placeholders and plain words in any .env file', () => {
  const lines = [
    'STRIPE_SECRET_KEY="sk-11111111"',
    'DATABASE_URL=postgres://shop:22222222@db/shop',
    'PUBLIC_MAPS_KEY=maps-33333333',
    'API_URL=https://api.example/44444444',
    'DB_PASSWORD=password',
    'OTHER_TOKEN=your-token-55555555',
  ];
  const secrets = new Secrets();
  secrets.learnFrom(
    folder({
      '.env.local': Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le'),
      '.env.example': 'SAMPLE_KEY=sample-66666666',
    }),
  );
  const text = `${lines.join()} sample-66666666`;
  expect(secrets.foundIn(text)).toEqual([
    'the value of STRIPE_SECRET_KEY',
    'the value of DATABASE_URL',
  ]);
  expect(secrets.mask(text)).not.toMatch(/1111|2222/);
});

test("a client setting may be in the bundle, unless it is another library's key too", () => {
  const secrets = new Secrets();
  secrets.learnFrom(folder({ '.env': 'MAPS_API_KEY=maps-11111111\nMODEL_API_KEY=model-22222222' }));
  for (const value of ['maps-11111111', 'model-22222222']) secrets.publish('maps', value);
  expect(secrets.foundIn('maps-11111111 model-22222222')).toEqual(['the value of MODEL_API_KEY']);
});

test('a private key is found without being known, but not the words that name one', () => {
  const secrets = new Secrets();
  expect(secrets.foundIn(`"-----BEGIN PRIVATE KEY-----\\n${'Ab1'.repeat(20)}"`)).toEqual([
    'a private key',
  ]);
  expect(secrets.foundIn('pem.indexOf("-----BEGIN PRIVATE KEY-----")')).toEqual([]);
});
