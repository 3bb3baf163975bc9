import { posix } from 'node:path';
import type { PackageContents } from '../registry/contents.js';
import { parseJson } from '../system/json.js';
import type { OptionDefinition } from './definition.js';

interface Collection {
  schematics?: Record<string, { schema?: string; aliases?: string[] }>;
}

interface SchemaProperty {
  type?: string | string[];
  enum?: unknown[];
  default?: unknown;
  'x-prompt'?: string | { items?: (string | { value: unknown })[] };
}

export interface OwnSchematic {
  /** `undefined` where the package has no schema for it: then any option may be set. */
  options: Record<string, OptionDefinition> | undefined;
}

function shippedJson<T>({ texts }: PackageContents, path: string): T | undefined {
  const text = texts.get(posix.normalize(path));
  return text === undefined ? undefined : (parseJson(text, path) as T);
}

function optionFrom(property: SchemaProperty): OptionDefinition {
  const prompt = property['x-prompt'];
  const offered = typeof prompt === 'object' ? prompt.items : undefined;
  const choices =
    property.enum ?? offered?.map((item) => (typeof item === 'string' ? item : item.value));
  const [type = 'string'] = [property.type ?? []].flat();
  return {
    type,
    choices: type === 'string' ? choices?.map(String) : undefined,
    default: property.default,
  };
}

/** The package's `ng-add`, where it really ships the collection that it declares. */
export function findOwnSchematic(contents: PackageContents): OwnSchematic | undefined {
  const collectionPath = contents.manifest.schematics;
  if (typeof collectionPath !== 'string') return undefined;
  const collection = shippedJson<Collection>(contents, collectionPath);
  const [, schematic] =
    Object.entries(collection?.schematics ?? {}).find(
      ([name, { aliases }]) => name === 'ng-add' || aliases?.includes('ng-add'),
    ) ?? [];
  if (!schematic) return undefined;

  const schemaPath = posix.join(posix.dirname(collectionPath), schematic.schema ?? '');
  const properties = shippedJson<{ properties?: Record<string, SchemaProperty> }>(
    contents,
    schemaPath,
  )?.properties;
  if (!properties) return { options: undefined };
  const settable = Object.entries(properties).filter(([name]) => name !== 'project');
  return {
    options: Object.fromEntries(settable.map(([name, property]) => [name, optionFrom(property)])),
  };
}
