import type { PackageJson } from '../../workspace/packages.js';

const GITHUB =
  /(?:github\.com[:/]|^github:|^)([\w-]+\/[\w.-]+?)(?:\.git)?(?:\/tree\/[^/#]+(\/[^#]*?))?\/?(?:#.*)?$/;
const DOCS_LINK =
  /(?<!!)\[[^\]\n[]*\b(?:documentation|docs|getting started)\b[^\]\n]*\]\((https?:[^)\s]+)\)/gi;

function rawReadme(address: string | undefined, directory: string = ''): string | undefined {
  const [, repository, folder = directory && `/${directory}`] = GITHUB.exec(address ?? '') ?? [];
  return repository && `https://raw.githubusercontent.com/${repository}/HEAD${folder}/README.md`;
}

/** Where a package says that its docs are. A repository's pages are read as the Markdown that they are. */
export function addressInPackage(
  { homepage, repository }: PackageJson,
  readme: string = '',
): string | undefined {
  const isRepository = (address: string): boolean =>
    /^https?:\/\/(www\.)?(github|npmjs)\.com\//.test(address);
  if (homepage && !isRepository(homepage)) return homepage;
  const linked = [...readme.matchAll(DOCS_LINK)]
    .map(([, address = '']) => address)
    .find((address) => !isRepository(address) && !/\/\/angular\.(dev|io)/.test(address));
  const { url, directory } =
    typeof repository === 'string' ? { url: repository, directory: undefined } : (repository ?? {});
  return linked ?? rawReadme(url, directory) ?? rawReadme(homepage);
}

/** The sites that document every package of their language. */
export function addressInEcosystem(
  ecosystem: string,
  name: string,
  version: string,
): string | undefined {
  if (ecosystem === 'cargo')
    return `https://docs.rs/${name}/${version}/${name.replaceAll('-', '_')}/`;
  return ecosystem === 'go' ? `https://pkg.go.dev/${name}@v${version}` : undefined;
}
