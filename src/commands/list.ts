import { join } from 'node:path';
import semver from 'semver';
import { CATALOG } from '../recipes/catalog/index.js';
import type { RecipeDefinition } from '../recipes/definition.js';
import { asIntegrateError } from '../system/errors.js';
import { readJson, valueAt } from '../system/json.js';
import { MANIFEST_FILE, recordedIntegrations } from '../workspace/manifest.js';
import type { Integration, Manifest } from '../workspace/manifest-schema.js';
import { findWorkspaceRoot, readWithoutManifest, type Workspace } from '../workspace/workspace.js';
import type { PlanOptions } from '../run/options.js';
import { EXIT, type Failure } from '../run/result.js';

export interface CatalogItem {
  name: string;
  package: string;
  summary: string;
  requires: string[];
  /** These are absent outside a workspace. */
  fits?: boolean;
  reason?: string;
  integrated?: boolean;
  version?: string;
}

export interface Listing {
  schemaVersion: 1;
  ok: boolean;
  exitCode: number;
  libraries: CatalogItem[];
  error?: Failure;
}

/** Reads only the integrations, and leaves other faults of the manifest to `doctor`. */
function recordsIn(root: string): Manifest {
  const manifest = readJson<Manifest | null>(join(root, MANIFEST_FILE), MANIFEST_FILE);
  const entries = [manifest?.integrations].flat();
  const integrations = entries.filter(
    (entry): entry is Integration => typeof valueAt(entry, ['name']) === 'string',
  );
  return { integrations, integratedLibraries: manifest?.integratedLibraries };
}

function statusOf(entry: RecipeDefinition, workspace: Workspace): Partial<CatalogItem> {
  const { angularVersion, dependencies, manifest, project } = workspace;
  const record = recordedIntegrations(manifest, project.name).find(
    (done) =>
      (done.name.toLowerCase() === entry.name || done.package === entry.package) &&
      (done.temporary || dependencies.has(done.package ?? entry.package)),
  );
  const rival = Object.keys(entry.conflicts ?? {}).find((name) => dependencies.has(name));
  const reason = semver.satisfies(angularVersion, entry.angular ?? '*', { includePrerelease: true })
    ? rival && `conflicts with ${rival}`
    : `needs Angular ${entry.angular}`;
  return { fits: !reason, reason, integrated: record !== undefined, version: record?.version };
}

/** Lists the catalog, and which entries fit the workspace according to their recipes. Never throws. */
export async function list({
  cwd = '.',
  project,
}: Pick<PlanOptions, 'cwd' | 'project'> = {}): Promise<Listing> {
  let workspace: Workspace | undefined;
  try {
    const root = findWorkspaceRoot(cwd);
    workspace = { ...(await readWithoutManifest(root, project)), manifest: recordsIn(root) };
  } catch (thrown) {
    const { code, message, hint } = asIntegrateError(thrown);
    if (code !== 'not-a-workspace') {
      return {
        schemaVersion: 1,
        ok: false,
        exitCode: EXIT.refused,
        libraries: [],
        error: { code, message, hint },
      };
    }
  }
  const libraries = CATALOG.map((entry) => ({
    name: entry.name,
    package: entry.package,
    summary: entry.summary,
    requires: entry.requires ?? [],
    ...(workspace && statusOf(entry, workspace)),
  }));
  return { schemaVersion: 1, ok: true, exitCode: EXIT.done, libraries };
}
