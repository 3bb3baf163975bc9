import { findAnswer } from '../prompts/answers.js';
import type { Question } from '../prompts/question.js';
import type { RecipeDefinition } from '../recipes/definition.js';
import type { Replies } from '../recipes/fill-options.js';
import { IntegrateError } from '../system/errors.js';

/**
 * Resolves a group name, such as `auth`, to the member that the user chooses. Other names are
 * returned as they are.
 */
export async function chooseFromGroup(
  word: string,
  catalog: readonly RecipeDefinition[],
  { answers, ask }: Replies,
): Promise<string> {
  const group = word.toLowerCase();
  const members = catalog.filter((entry) => entry.group === group);
  if (members.length === 0) return word;
  const choices = members.map(({ name }) => name);
  const question: Question = { text: `Which library for ${group}?`, kind: 'select', choices };
  const reply = findAnswer(question.text, answers)?.reply ?? (await ask?.(question));
  const chosen = choices.find((name) => name === reply?.trim().toLowerCase());
  if (chosen) return chosen;
  throw new IntegrateError(
    'choice-required',
    [
      `${group} stands for one of these:`,
      ...members.map(({ name, summary }) => `${name}: ${summary}`),
    ].join('\n'),
    `Name one, as in: fam-integrate add ${choices[0]}`,
  );
}
