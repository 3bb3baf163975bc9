// The manual actions for providers and files that could not be set up.
import { findBootstrap, rootSettings } from '../code/bootstrap.js';
import { codeOf } from '../docs/api/members.js';
import { openSetupAction } from '../recipes/open-setup-action.js';
import type { ManualAction } from '../recipes/schema.js';
import { listed, oneLine, shorten } from '../system/text.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { DerivationInput } from './input.js';
import type { ProviderCall, ProviderStep } from './provider-call.js';
import type { Field } from './types.js';

/** The file that holds the app's root providers. */
function providersFile(workspace: Workspace): string {
  const read = (file: string): string | undefined => fileText(workspace, file);
  const entry = workspace.project.entry.file;
  try {
    return rootSettings(findBootstrap(entry, read), read)?.source.file ?? entry;
  } catch {
    return entry;
  }
}

function providerAction(input: DerivationInput, task: string, place?: string): ManualAction {
  const { name, workspace, docsLocation } = input;
  return openSetupAction(name, {
    what: `In ${providersFile(workspace)}, ${task} See ${place ?? docsLocation}.`,
    errorIfSkipped: 'Its first use throws NG0201.',
    verification: `A page that uses ${name} opens without that error.`,
  });
}

/** For a provider with a required parameter that neither the docs nor its type settle. */
export function unsettledAction(
  input: DerivationInput,
  { provider, sample }: ProviderCall,
  parameter: Field | undefined,
): ManualAction {
  const { type, name } = parameter ?? {};
  const text = type && input.packages.get(type.package)?.texts.get(type.file);
  const typed = type && text ? `: ${shorten(codeOf(text, type.node), 80)}` : '';
  const task = `add ${provider.callee}(…) from ${provider.module} to the providers. Its argument ${name}${typed} has to be your own.`;
  return providerAction(input, task, sample?.place);
}

/** For options that the docs set to something of their own, and that were left out. */
export function omittedAction(
  input: DerivationInput,
  { provider, sample }: ProviderCall,
  options: readonly string[],
): ManualAction {
  const task = `give ${provider.callee}(…) your own ${listed([...new Set(options)])}, if you need that.`;
  return {
    ...providerAction(input, task, sample?.place),
    errorIfSkipped: 'None: its defaults apply.',
    verification: `${provider.callee}(…) has each option that your app needs.`,
  };
}

/** For a provider with which the app did not work. */
export function addByHandAction(input: DerivationInput, { code }: ProviderStep): ManualAction {
  const task = `add ${oneLine(code)} to the providers, with your own values. The app did not work with it as it stands.`;
  return providerAction(input, task);
}

/** For an export that could not be created, since something that it injects has no provider. */
export function missingProviderAction(
  input: DerivationInput,
  subject: string,
  tokens: readonly string[],
): ManualAction | undefined {
  const { api, injection } = input;
  // A component may just lack the form or the parent that the trial did not give it.
  if (tokens.length === 0 && injection.isView(subject)) return undefined;
  const offers = api.providers.map(({ callee }) => `${callee}(…)`);
  const needed = tokens.length > 0 ? listed(tokens, 4) : `what ${subject} injects`;
  const means = offers.length > 0 ? ` The package offers ${listed(offers, 4)}.` : '';
  return providerAction(input, `provide ${needed}, or ${subject} cannot be created.${means}`);
}

export function missingFileAction(input: DerivationInput, urlPath: string): ManualAction {
  const { name, workspace, docsLocation } = input;
  return openSetupAction(name, {
    what: `In ${workspace.project.configFile}, add to "assets" a folder that serves ${urlPath}. ${name} loads that file, and none of its packages has it. See ${docsLocation}.`,
    errorIfSkipped: `The request for ${urlPath} is answered with 404.`,
    verification: `The build holds ${urlPath}.`,
  });
}
