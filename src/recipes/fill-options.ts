import { findAnswer, type Answer } from '../prompts/answers.js';
import type { Question } from '../prompts/question.js';
import { detectManifest, sourcesUse } from '../workspace/detect.js';
import { STYLES } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';
import type { OptionDefinition } from './definition.js';
import { normalizeOptionName, resolveOptions, convertOption } from './options.js';
import type { ManualAction } from './schema.js';

export interface Replies {
  answers: readonly Answer[];
  /** Set only if the user can be prompted. */
  ask?: (question: Question) => Promise<string>;
}

export interface FilledOptions {
  options: Record<string, unknown>;
  answered: { question: Question; reply: string }[];
  /** The first required option that has no answer and cannot take a placeholder. */
  unanswered?: { name: string; question: Question };
  actions: ManualAction[];
}

/** Values that can fill options. What is detected in the workspace overrides the manifest. */
function factsOf(workspace: Workspace): Map<string, unknown> {
  const { budgetProfile, rxjsLinting, ...detected } = detectManifest(workspace);
  const facts = {
    budgetProfile,
    rxjsLinting,
    ...workspace.manifest,
    ...detected,
    standalone: !sourcesUse(workspace, { names: ['.bootstrapModule'] }),
    angularVersion: workspace.angularMajor,
    styleExt: detected.style,
  };
  const plain = Object.entries(facts).filter(([, value]) => typeof value !== 'object');
  return new Map(plain.map(([name, value]) => [normalizeOptionName(name), value]));
}

function factFor(name: string, option: OptionDefinition, facts: Map<string, unknown>): unknown {
  const fact = facts.get(normalizeOptionName(name));
  const fitsType =
    typeof fact === 'boolean' ? option.type === 'boolean' : option.type !== 'boolean';
  // A `style` option may mean an appearance, such as "outline", instead of a stylesheet language.
  const isOtherStyle =
    normalizeOptionName(name) === 'style' &&
    !STYLES.some((style) => style === (option.default ?? style));
  return fact === undefined || !fitsType || isOtherStyle ? undefined : convertOption(fact, option);
}

function questionFor(
  name: string,
  { type, question = name, choices = [], secret }: OptionDefinition,
): Question {
  const text = secret ? 'password' : 'text';
  const list = type === 'array' ? 'multi-select' : 'select';
  return {
    text: question,
    kind: type === 'boolean' ? 'confirm' : choices.length > 0 ? list : text,
    choices,
  };
}

function placeholderAction(library: string, name: string, placeholder: string): ManualAction {
  return {
    id: `placeholder-${name.replace(/\W/g, '_')}`,
    when: `Before you use ${library}`,
    what: `Replace ${placeholder} in the code with your value for ${name}.`,
    errorIfSkipped: `${library} uses the placeholder as it is, and fails where it needs the real value.`,
    verification: `git grep ${placeholder} finds it in no source file.`,
  };
}

/**
 * Fills the options that `--set` left unset. It tries `--answer`, the workspace and manifest, a
 * prompt, what is recommended, and last a placeholder.
 */
export async function fillOptions(
  library: string,
  given: Record<string, unknown>,
  schema: Record<string, OptionDefinition>,
  workspace: Workspace,
  { answers, ask }: Replies,
): Promise<FilledOptions> {
  const filled: FilledOptions = { options: { ...given }, answered: [], actions: [] };
  const open = Object.entries(schema).filter(([name]) => !(name in given));
  const facts = open.length > 0 ? factsOf(workspace) : new Map<string, unknown>();

  for (const [name, option] of open) {
    const question = questionFor(name, option);
    const isAsked = option.question !== undefined || option.required;
    const fact = factFor(name, option, facts);
    const lacksValue = fact === undefined && option.default === undefined;
    const reply =
      (isAsked ? findAnswer(question.text, answers)?.reply : undefined) ??
      (isAsked && lacksValue ? await ask?.(question) : undefined);

    if (reply) {
      Object.assign(filled.options, resolveOptions(library, { [name]: reply }, schema));
      filled.answered.push({ question, reply });
    } else if (fact !== undefined) {
      filled.options[name] = fact;
    } else if (lacksValue && option.recommended !== undefined) {
      filled.options[name] = convertOption(option.recommended, option);
    } else if (option.required && lacksValue && option.isFreeText) {
      const placeholder = `YOUR_${name
        .replace(/\B[A-Z]/g, '_$&')
        .replace(/\W+/g, '_')
        .toUpperCase()}`;
      filled.options[name] = placeholder;
      filled.actions.push(placeholderAction(library, name, placeholder));
    } else if (lacksValue && (option.required || (isAsked && question.kind === 'select'))) {
      // A schematic that prompts for a choice always gets one under ng, and seldom copes with none.
      filled.unanswered ??= { name, question };
    }
  }
  return filled;
}
