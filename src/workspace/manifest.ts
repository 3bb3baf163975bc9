import type { Integration, Manifest } from './manifest-schema.js';

export const MANIFEST_FILE = 'PROJECT_MANIFEST.json';

export const ENTRY_FORMAT = 1;

export function wantedLibraries(manifest: Manifest | undefined): string[] {
  return manifest?.integrations?.filter((entry) => typeof entry === 'string') ?? [];
}

/** What the manifest records as done for a project, under either of its two keys. */
export function recordedIntegrations(
  manifest: Manifest | undefined,
  project: string,
): Integration[] {
  const entries = manifest?.integrations?.filter((entry) => typeof entry !== 'string') ?? [];
  const byPackage = Object.entries(manifest?.integratedLibraries ?? {})
    .filter(([name]) => !entries.some((entry) => entry.package === name))
    .map(([name, version]): Integration => ({ name, package: name, version }));
  return [...entries.filter((entry) => (entry.project ?? project) === project), ...byPackage];
}
