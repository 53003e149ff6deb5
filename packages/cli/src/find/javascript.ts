// Finds SQL in JavaScript and TypeScript: string literals, templates, `+` and joined arrays.

import { parse, type ParserPlugin } from '@babel/parser';
import { getBindingIdentifiers, traverseFast, type Node } from '@babel/types';
import { MappedText } from './mapped-text.js';
import type { Statement } from './statement.js';
import { ALTERS, separated, statementsAmong, unescape } from './strings.js';
import type { Part, StringExpression } from './strings.js';

function parseProgram(text: string, extension: string): Node {
  const language: ParserPlugin[] = extension.includes('ts') ? ['typescript'] : ['flow'];
  // In a .ts file, `<T>x` is a cast.
  if (!extension.endsWith('ts')) language.push('jsx');
  try {
    return parse(text, {
      sourceType: 'unambiguous',
      errorRecovery: true,
      attachComment: false,
      plugins: [...language, 'decorators', 'decoratorAutoAccessors'],
    }).program;
  } catch (cause) {
    throw new Error(`It cannot be parsed: ${(cause as Error).message}`, { cause });
  }
}

/** `a`, `this.a` or `a.b`, as written. */
function nameOf(node: Node | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type === 'PrivateName') return `#${node.id.name}`;
  if (node?.type === 'ThisExpression') return 'this';
  if (node?.type !== 'MemberExpression' || node.computed) return undefined;
  const owner = nameOf(node.object);
  return owner && `${owner}.${nameOf(node.property)}`;
}

function methodCall(node: Node): { method: string; target?: Node; args: Node[] } | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = node;
  return callee.type === 'MemberExpression'
    ? { method: nameOf(callee.property) ?? '', target: callee.object, args }
    : { method: nameOf(callee) ?? '', args };
}

function branchesOf(node: Node): Node[] {
  return node.type === 'ConditionalExpression'
    ? [node.consequent, node.alternate].flatMap(branchesOf)
    : [node];
}

/** How often each name is declared, and the arrays that are joined into a string. */
function survey(program: Node): { declared: Map<string, number>; joined: Set<unknown> } {
  const declared = new Map<string, number>();
  const joined = new Set<unknown>();
  traverseFast(program, (node) => {
    const call = methodCall(node);
    if (call?.method === 'join') joined.add(nameOf(call.target) ?? call.target);
    const binders =
      node.type === 'VariableDeclarator' || node.type === 'CatchClause'
        ? [node]
        : 'params' in node
          ? node.params
          : [];
    for (const name of binders.flatMap((binder) => Object.keys(getBindingIdentifiers(binder)))) {
      declared.set(name, (declared.get(name) ?? 0) + 1);
    }
  });
  return { declared, joined };
}

/** The statements in the strings of a JavaScript or TypeScript file. */
export function findInJavaScript(text: string, extension: string): Statement[] {
  const program = parseProgram(text, extension);
  const { declared, joined } = survey(program);
  const expressions: StringExpression[] = [];
  /** The nodes that an expression has taken in. */
  const taken = new Set<Node>();
  const literal = (start: number, end: number): Part =>
    unescape(MappedText.of(text.slice(start, end), start));

  function partsOf(node: Node): Part[] {
    const parts = stringParts(node);
    if (parts) taken.add(node);
    // Each branch is only a piece of this string.
    if (node.type === 'ConditionalExpression') for (const branch of branchesOf(node)) alter(branch);
    return parts ?? [{ at: node.start!, name: nameOf(node) }];
  }

  function elementsOf(elements: readonly (Node | null)[], by: readonly Part[]): Part[] {
    return separated(
      elements.flatMap((each) => (each ? [partsOf(each)] : [])),
      by,
    );
  }

  function stringParts(node: Node): Part[] | undefined {
    switch (node.type) {
      case 'StringLiteral':
        return [literal(node.start! + 1, node.end! - 1)];
      case 'TemplateLiteral':
        return node.quasis.flatMap(({ start, end }, index) => {
          const inserted = node.expressions[index];
          return [
            ...(start === end ? [] : [literal(start!, end!)]),
            ...(inserted ? partsOf(inserted) : []),
          ];
        });
      case 'BinaryExpression':
        return node.operator === '+' ? [...partsOf(node.left), ...partsOf(node.right)] : undefined;
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return partsOf(node.expression);
    }
    const { method, target, args } = methodCall(node) ?? {};
    if (method === 'trim' && target) return partsOf(target);
    if (method !== 'join' || target?.type !== 'ArrayExpression') return undefined;
    return elementsOf(
      target.elements,
      args?.[0] ? partsOf(args[0]) : [MappedText.of(',', target.start!)],
    );
  }

  /** `keyword` is that of a declaration. */
  function assign(assignedTo: string | undefined, value: Node, keyword?: string): void {
    const isDeclaration = keyword !== undefined;
    if (value.type === 'ObjectExpression' && assignedTo) {
      for (const each of value.properties) assignMember(assignedTo, each);
    } else if (value.type === 'ArrayExpression' && joined.has(assignedTo)) {
      const parts = elementsOf(value.elements, [MappedText.of(' ', value.start!)]);
      expressions.push(
        { parts, assignedTo, isDeclaration },
        { parts: [MappedText.of('', value.end!)], appendedTo: assignedTo },
      );
    } else {
      const branches = branchesOf(value);
      const isConstant =
        keyword === 'const' && branches.length === 1 && declared.get(assignedTo ?? '') === 1;
      for (const [index, branch] of branches.entries()) {
        expressions.push({
          parts: partsOf(branch),
          assignedTo,
          isConstant,
          isDeclaration: isDeclaration && index === 0,
        });
      }
    }
  }

  /** A field of a class, or a property of an object. */
  function assignMember(owner: string, member: Node): void {
    if (!/^(?:Object|Class(?:Private)?)Property$/.test(member.type) || !('key' in member)) return;
    const [name, value] = [nameOf(member.key), 'value' in member && member.value];
    if (name && value) assign(`${owner}.${name}`, value, 'member');
  }

  function alter(subject: Node | undefined): void {
    const appendedTo = nameOf(subject);
    if (appendedTo) expressions.push({ parts: [], appendedTo });
    else if (subject && !taken.has(subject)) {
      expressions.push({ parts: partsOf(subject), isAltered: true });
    }
  }

  traverseFast(program, (node) => {
    if (taken.has(node)) return;
    const call = methodCall(node);
    if (node.type === 'TSLiteralType') {
      taken.add(node.literal);
    } else if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) if (init) assign(nameOf(id), init, node.kind);
    } else if (node.type === 'ClassBody') {
      for (const member of node.body) assignMember('this', member);
    } else if (node.type === 'AssignmentExpression') {
      if (node.operator !== '+=') assign(nameOf(node.left), node.right);
      else expressions.push({ parts: partsOf(node.right), appendedTo: nameOf(node.left) ?? '[]' });
    } else if (call?.method === 'push' && joined.has(nameOf(call.target))) {
      const parts = call.args.flatMap((each) => [
        MappedText.of(' ', each.start!),
        ...partsOf(each),
      ]);
      expressions.push({ parts, appendedTo: nameOf(call.target) });
    } else if (call && ALTERS.test(call.method)) {
      alter(/^(?:format|sprintf)$/.test(call.method) ? call.args[0] : call.target);
    } else {
      const parts = stringParts(node);
      if (parts) expressions.push({ parts });
    }
  });
  return statementsAmong(expressions);
}
