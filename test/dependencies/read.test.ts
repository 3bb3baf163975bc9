import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readGo } from '../../src/dependencies/go.js';
import { readDependencies } from '../../src/dependencies/read.js';
import { readRequirements } from '../../src/dependencies/requirements-txt.js';
import { IntegrateError } from '../../src/system/errors.js';
import { folder, SEEDED } from '../support/files.js';
import { listing } from './listing.js';

const locked = (name, version, more = '') =>
  `[[package]]\nname = "${name}"\nversion = "${version}"\n${more}\n`;

describe('Python projects', () => {
  it('reads requirements.txt as pip does', async () => {
    const files = {
      'requirements.txt': `# web
--index-url https://registry.example/simple
Django[argon2]==5.1.2 ; python_version >= "3.10" \\
    --hash=sha256:00  # pinned
-r more/base.txt
-c pins.txt
-e .
./vendor/local.whl
mine @ file:///mine
git+https://registry.example/tool.git@v1#egg=tool
numpy
`,
      'more/base.txt': '-r ../requirements.txt\nTyping_Extensions >=4.1, <5, !=4.3\nsix==1.*',
      'pins.txt': 'numpy==2.0rc1\nunasked==1.0',
    };
    expect(await listing(files)).toEqual([
      'django 5.1.2 requirements.txt',
      'numpy 2.0rc1 pins.txt',
      'six ~1 more/base.txt',
      'tool ~? requirements.txt',
      'typing-extensions ~4.1 more/base.txt',
    ]);
  });

  it('reads PEP 621 and dependency groups with the uv.lock of the workspace', async () => {
    const files = {
      'api/pyproject.toml': `[project]
name = "api"
dependencies = ["httpx (>=0.27)", "shared"]
optional-dependencies = { all = ["api[fast]"], fast = ["orjson~=3.9"] }
[dependency-groups]
dev = ["pytest", "httpx", { include-group = "lint" }]`,
      'uv.lock':
        locked('api', '1', 'source = { virtual = "api" }') +
        locked('shared', '1', 'source = { editable = "shared" }') +
        locked('httpx', '0.28.1'),
    };
    expect(await listing(files, 'api')).toEqual([
      'httpx 0.28.1 ../uv.lock',
      'orjson ~3.9 pyproject.toml',
      'pytest ~? dev pyproject.toml',
    ]);
  });

  it('reads Poetry', async () => {
    const files = {
      'pyproject.toml': `[tool.poetry.dependencies]
python = "^3.11"
Flask = { version = "^3.0" }
mine = { path = "../mine" }
numpy = [{ version = "^2.0", python = ">=3.12" }, { version = "~1.26", python = "<3.12" }]
[tool.poetry.group.test.dependencies]
pytest = "8.3.2"`,
      'poetry.lock': locked('Flask', '3.1.0'),
    };
    expect(await listing(files)).toEqual([
      'flask 3.1.0 poetry.lock',
      'numpy ~1.26 pyproject.toml',
      'pytest 8.3.2 dev pyproject.toml',
    ]);
  });
});

describe('Go and Cargo projects', () => {
  it('reads the direct modules of go.mod, as replaced', async () => {
    const text = `module example.com/app
require github.com/labstack/echo/v4 v4.12.0
require (
	"example.com/a" v1.0.0 // why
	example.com/b v1.0.0 // indirect
	example.com/local v0.0.0
	example.com/old v1.0.0
)
replace (
	example.com/a v0.9.0 => ../unused
	example.com/local => ../local
	example.com/old => example.com/fork v1.1.0
)`;
    expect(await listing({ 'go.mod': text })).toEqual([
      'github.com/labstack/echo/v4 4.12.0 go.mod',
      'example.com/a 1.0.0 go.mod',
      'example.com/fork 1.1.0 go.mod',
    ]);
  });

  it('reads renamed, inherited and target crates', async () => {
    const files = {
      'Cargo.toml': '[workspace.dependencies]\naxum = "0.7"\ncore = { path = "core" }',
      'app/Cargo.toml': `package.name = "app"
[dependencies]
axum.workspace = true
core.workspace = true
random = { package = "rand", version = ">=0.7, <1" }
[target.'cfg(unix)'.dependencies.libc]
version = "=0.2.150"
[dev-dependencies]
rand = "0.7"
insta = "1.30"`,
      'Cargo.lock':
        locked('app', '0.1.0', 'dependencies = ["rand 0.7.3"]') +
        locked('rand', '0.7.3') +
        locked('rand', '0.8.5'),
    };
    expect(await listing(files, 'app')).toEqual([
      'axum ~0.7.0 ../Cargo.toml',
      'libc 0.2.150 Cargo.toml',
      'rand 0.7.3 ../Cargo.lock',
      'insta ~1.30.0 dev Cargo.toml',
    ]);
    expect(await listing(files)).toEqual(['axum ~0.7.0 Cargo.toml']);
  });
});

describe('any project', () => {
  it('reads every kind of manifest in the folder, as Windows saves them', async () => {
    const saved = (text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le');
    const root = folder({
      'package.json': saved('{"dependencies": {"a": "1.0.0",}} // mine'),
      'requirements.txt': saved('b==1'),
      'go.mod': saved('require c v1.0.0'),
      'Cargo.toml': saved('dependencies.d = "1"'),
    });
    const found = await readDependencies(root);
    expect(found.map(({ ecosystem }) => ecosystem)).toEqual(['npm', 'pypi', 'go', 'cargo']);
  });

  it.each([
    ['package.json', '{\n"dependencies": {"a": 1}}'],
    ['package-lock.json', '{\n<<<<<<< HEAD'],
    ['pnpm-lock.yaml', 'a: 1\nb: c: d'],
    ['yarn.lock', '# v1\n<<<<<<< HEAD'],
    ['requirements.txt', 'a\nb=1.0'],
    ['requirements.txt', 'a\n-r gone.txt'],
    ['pyproject.toml', '[project]\ndependencies = ["a 1.0"]'],
    ['go.mod', 'module a\nrequire (\nb v1.0.0'],
    ['Cargo.toml', '[dependencies]\na = '],
    ['Cargo.toml', '[dependencies]\nserde = 1.0'],
  ])('names the line of a broken %s', async (name, text) => {
    await expect(listing({ 'package.json': {}, [name]: text })).rejects.toThrow(`${name}, line 2`);
  });

  it('says so where there is no project', async () => {
    await expect(listing({})).rejects.toMatchObject({ code: 'no-project' });
  });

  it('reads any text, or names the line that it cannot', () => {
    const path = `${folder()}/manifest`;
    const word = fc.constantFrom(
      ...'require replace ( ) => // # \\ -r -e == > , ; @ [ ] " a v1.0.0 1.*'.split(' '),
      ' ',
      '\n',
    );
    const texts = fc.array(word, { maxLength: 20 }).map((words) => words.join(''));
    const property = fc.property(texts, fc.constantFrom(readGo, readRequirements), (text, read) => {
      try {
        read({ path, name: 'manifest', projectPath: '', text });
      } catch (error) {
        expect(error).toBeInstanceOf(IntegrateError);
        expect(error.message).toMatch(/^manifest, line \d+/);
      }
    });
    fc.assert(property, SEEDED);
  });
});
