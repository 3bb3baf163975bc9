// Lists the public API, one fact on each line, so that a change to it shows in a diff.
import { join } from 'node:path';
import { Command } from 'commander';
import ts from 'typescript';
import { z } from 'zod';
import { addConfigCommands, addDocsCommands } from '../../dist/src/cli/docs-commands.js';
import * as flags from '../../dist/src/cli/flags.js';
import { addReadingTools } from '../../dist/src/mcp/reading-tools.js';
import { addRunTools } from '../../dist/src/mcp/run-tools.js';
import { CHECKOUT } from './commands.mjs';

const COMMANDS = ['add', 'remove', 'verify', 'doctor', 'list', 'recover'];

/**
 * The package's exports. A type that is not exported is written out by its structure, so renaming
 * it changes no line.
 */
function exportLines() {
  const entry = join(CHECKOUT, 'dist/src/index.d.ts');
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: ['node'],
  });
  const checker = program.getTypeChecker();
  const symbols = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((alias) => [alias.name, checker.getAliasedSymbol(alias)]);
  const isValue = (symbol) => symbol.flags & ts.SymbolFlags.Value;
  const names = new Map(
    symbols
      .filter(([, symbol]) => !isValue(symbol))
      .map(([name, symbol]) => [checker.getDeclaredTypeOfSymbol(symbol), name]),
  );
  // A named type of the platform, such as AbortSignal, is not ours to describe.
  const isBuiltIn = ({ symbol }) =>
    symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class) &&
    symbol.declarations.some((node) => node.getSourceFile().fileName.includes('/node_modules/'));

  const linesOf = (path, type) => {
    const defined = type.isUnion() ? checker.getNonNullableType(type) : type;
    return names.has(defined) ? [`${path}: ${names.get(defined)}`] : structureOf(path, defined);
  };
  const callLines = (path, signature) => [
    ...signature.parameters.flatMap((parameter, at) =>
      linesOf(`${path}(${at})`, checker.getTypeOfSymbol(parameter)),
    ),
    ...linesOf(`${path}()`, checker.getAwaitedType(signature.getReturnType())),
  ];
  const structureOf = (path, type) => {
    if (type.isUnion() && !(type.flags & ts.TypeFlags.Boolean))
      return type.types.flatMap((member) => linesOf(path, member));
    if (checker.isArrayType(type)) return linesOf(`${path}[]`, checker.getTypeArguments(type)[0]);
    const parts = type.isIntersection() ? type.types : [type];
    if (!parts.every((part) => part.flags & ts.TypeFlags.Object) || isBuiltIn(type))
      return [`${path}: ${checker.typeToString(type)}`];
    return [
      ...type.getCallSignatures().flatMap((signature) => callLines(path, signature)),
      ...checker.getIndexInfosOfType(type).flatMap((index) => linesOf(`${path}.*`, index.type)),
      ...type.getProperties().flatMap((property) => {
        const mark = property.flags & ts.SymbolFlags.Optional ? '?' : '';
        return linesOf(`${path}.${property.name}${mark}`, checker.getTypeOfSymbol(property));
      }),
    ];
  };
  return symbols.flatMap(([name, symbol]) =>
    isValue(symbol)
      ? structureOf(`function ${name}`, checker.getTypeOfSymbol(symbol))
      : structureOf(`type ${name}`, checker.getDeclaredTypeOfSymbol(symbol)),
  );
}

/** Every command with its flags, including the hidden ones that are kept for old scripts. */
function commandLines() {
  const program = new Command('command');
  for (const name of COMMANDS) program.addCommand(flags[`${name}Command`]());
  for (const addCommands of [addDocsCommands, addConfigCommands]) addCommands(program);
  const linesOf = (path, command) => [
    ...command.options.map(
      (option) => `${path} ${option.long}: ${option.required ? 'value' : 'switch'}`,
    ),
    ...command.options
      .filter(({ short }) => short)
      .map(({ short, long }) => `${path} ${short}: ${long}`),
    ...command.commands.flatMap((own) => [
      `${path} ${own.name()}`,
      ...linesOf(`${path} ${own.name()}`, own),
    ]),
  ];
  return linesOf('command', program);
}

/** Every MCP tool with its inputs. */
function toolLines() {
  const lines = [];
  const server = {
    registerTool: (tool, { inputSchema }) => {
      const { properties, required = [] } = z.toJSONSchema(inputSchema, { io: 'input' });
      for (const [name, { type = 'any' }] of Object.entries(properties))
        lines.push(`tool ${tool}.${name}${required.includes(name) ? '' : '?'}: ${type}`);
    },
  };
  for (const addTools of [addRunTools, addReadingTools]) addTools(server);
  return lines;
}

export function publicApi() {
  const lines = new Set([...exportLines(), ...commandLines(), ...toolLines()]);
  return `${[...lines].sort().join('\n')}\n`;
}
