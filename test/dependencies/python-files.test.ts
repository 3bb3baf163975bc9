import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSetupCfg, readSetupPy } from '../../src/dependencies/setup-py.js';
import { SEEDED } from '../support/files.js';
import { listing } from './listing.js';

test('a Pipfile takes its versions from its lock file, and leaves out local packages', async () => {
  const files = {
    Pipfile: `\ufeff[[source]]\r\nname = "own"\r\n[packages]\r\nFlask_Login = "*"\r\nrequests = { version = ">=2.31" }\r\nmine = { path = "." }\r\n[dev-packages]\r\npytest = "==8.3.2"\r\n[requires]\r\npython_version = "3.12"`,
    'Pipfile.lock': { _meta: { hash: {} }, default: { 'flask-login': { version: '==0.6.3' } } },
  };
  expect(await listing(files)).toEqual([
    'flask-login 0.6.3 Pipfile.lock',
    'requests ~2.31 Pipfile',
    'pytest 8.3.2 dev Pipfile',
  ]);
});

test('setup.py is read without being run, through names and sums of lists', async () => {
  const source = `"""Set install_requires=['ghost'] here."""
BASE = ["click>=8.1", 'rich[jupyter]==13.7.1',  # "comment==1"
    "colorama" if sys.platform == "win32" else "six"]
install_requires = BASE + ["attrs; python_version < '3.9'"]
setup(name="shop", install_requires=install_requires + read("more.txt"),
    extras_require={"test": ["pytest==8.3.2"], "pg": PG, "all": [x for x in open("all.txt")]})
PG = ("psycopg==3.2.1",)`;
  expect(await listing({ 'setup.py': source })).toEqual([
    'attrs ~? setup.py',
    'click ~8.1 setup.py',
    'colorama ~? setup.py',
    'psycopg 3.2.1 setup.py',
    'rich 13.7.1 setup.py',
    'pytest 8.3.2 dev setup.py',
  ]);
});

test('setup.cfg gives its requirements and its extras', async () => {
  const source =
    '[metadata]\nname = shop\n[options]\npackages = find\ninstall_requires =\n  click>=8.1 # cli\n  rich==13.7.1\n[options.extras_require]\ntest = pytest';
  expect(await listing({ 'setup.cfg': source })).toEqual([
    'click ~8.1 setup.cfg',
    'rich 13.7.1 setup.cfg',
    'pytest ~? dev setup.cfg',
  ]);
});

test("a Conda environment gives Conda's packages and pip's", async () => {
  const source = `dependencies:
  - python=3.12
  - conda-forge::numpy=2.1.1=py312h58c1407_0
  - pandas=2.2
  - scipy >=1.11, <2
  - pillow 10.4.0 py312_0
  - pip:
      - -r more.txt
      - httpx==0.27.2`;
  expect(await listing({ 'environment.yml': source, 'more.txt': 'six==1.16.0' })).toEqual([
    'httpx 0.27.2 environment.yml',
    'numpy 2.1.1 environment.yml',
    'pandas ~2.2 environment.yml',
    'pillow 10.4.0 environment.yml',
    'scipy ~1.11 environment.yml',
    'six 1.16.0 more.txt',
  ]);
  await expect(
    listing({ 'environment.yml': `${source}\n      - ==1`, 'more.txt': '' }),
  ).rejects.toThrow('environment.yml, line 10');
});

test('any text in setup.py or setup.cfg gives only named packages', () => {
  const words = ['install_requires', 'extras_require', 'a', '=', '+', '[', ']', '(', ')', '{', '}'];
  const token = fc.constantFrom(
    ...words,
    ',',
    ':',
    '.',
    '%',
    'if',
    '"x==1"',
    '"',
    "'''",
    '#',
    '\n',
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 200, size: 'max' }), (tokens) => {
      const file = { name: 'setup', text: tokens.join(' ') };
      for (const { name } of [...readSetupPy(file), ...readSetupCfg(file)])
        expect(name).toMatch(/^[a-z\d-]+$/);
    }),
    SEEDED,
  );
});
