// Constructors for tree nodes. Each works out its node's `holds` bits from the node's parts.

import { Holds } from './nodes.js';
import type * as Tree from './nodes.js';
import type { Composite, Expr, Item, Name, Query, Select, SortKey, Source } from './nodes.js';

/** Whether the expression contains any of the `Holds` bits in `what`. */
export function holds(expr: Expr | undefined, what: number): boolean {
  return expr !== undefined && (expr.holds & what) !== 0;
}

/** The union of the parts' `Holds` bits. */
export function heldBy(parts: readonly Expr[]): number {
  let held = 0;
  for (const part of parts) held |= part.holds;
  return held;
}

/** Makes a generated name, which is lower case and needs no quotes. */
export function plainName(text: string): Name {
  return { text, key: text };
}

export function text(written: string): Tree.Text {
  return { kind: 'text', holds: Holds.nothing, text: written, word: written.toLowerCase() };
}

export function isText(expr: Expr | undefined, word: string): boolean {
  return expr?.kind === 'text' && expr.word === word;
}

/** Whether the expression is a flat run of parts, one of which is this keyword or symbol. */
export function hasText(expr: Expr, word: string): boolean {
  return expr.kind === 'sequence' && expr.parts.some((part) => isText(part, word));
}

/** The first word of an opaque command, such as `insert`. It is empty for any other query. */
export function verbOf(query: Query | undefined): string {
  const first = query?.kind === 'command' ? query.parts[0] : undefined;
  return first?.kind === 'text' ? first.word : '';
}

export function integer(value: number | string): Tree.Literal {
  return { kind: 'literal', holds: Holds.nothing, type: 'number', text: String(value), at: 0 };
}

export function column(source: Name | undefined, name: Name): Tree.Column {
  return { kind: 'column', holds: Holds.column, path: source ? [source] : [], name };
}

export function star(source?: Name): Tree.Star {
  return { kind: 'star', holds: source ? Holds.column : 0, path: source ? [source] : [], at: 0 };
}

export function rownum(at: number, explicit = true): Tree.Rownum {
  return { kind: 'rownum', holds: Holds.rownum, at, explicit };
}

export function operation(operator: Tree.Operator, parts: readonly Expr[]): Tree.Operation {
  return { kind: 'operation', holds: heldBy(parts), operator, parts };
}

export function group(parts: readonly Expr[], square = false): Tree.Group {
  return { kind: 'group', holds: heldBy(parts), square, parts };
}

export function sequence(parts: readonly Expr[]): Expr {
  return parts.length === 1 ? parts[0]! : { kind: 'sequence', holds: heldBy(parts), parts };
}

export function term(parts: readonly Expr[]): Tree.Term {
  return { kind: 'term', holds: heldBy(parts), parts };
}

export function call(name: Tree.Text, effect: number, parts: readonly Expr[]): Tree.Call {
  const held = heldBy(parts);
  const enclosed = effect !== 0 && held & Holds.rownum ? Holds.enclosedRownum : 0;
  return { kind: 'call', holds: held | effect | enclosed, name, effect, parts };
}

export function subquery(role: Tree.SubqueryRole, query: Query): Tree.Subquery {
  return { kind: 'subquery', holds: Holds.subquery, role, query };
}

export function withParts(node: Composite, parts: readonly Expr[]): Expr {
  if (parts === node.parts) return node;
  if (node.kind === 'call') return call(node.name, node.effect, parts);
  return node.kind === 'term' ? term(parts) : { ...node, holds: heldBy(parts), parts };
}

/** A tagged template for fixed syntax around expressions. */
export function phrase(words: TemplateStringsArray, ...operands: Expr[]): Expr {
  const parts: Expr[] = [];
  words.forEach((piece, index) => {
    if (piece.trim()) parts.push(text(piece.trim()));
    if (index < operands.length) parts.push(operands[index]!);
  });
  return sequence(parts);
}

export function scalarCall(name: string, ...args: Expr[]): Expr {
  return call(text(name), Holds.nothing, [group(args)]);
}

export function aggregateCall(name: string, argument: Expr): Expr {
  return call(text(name), Holds.aggregate, [group([argument])]);
}

/** `count(*)`. */
export function countAll(): Expr {
  return aggregateCall('count', star());
}

export function windowCall(
  name: string,
  args: Expr[],
  order: readonly SortKey[],
  frame?: string,
): Expr {
  const keys = order.flatMap((key, index) => [
    text(index === 0 ? 'order by' : ','),
    key.direction ? sequence([key.expr, text(key.direction)]) : key.expr,
  ]);
  const parts = [
    group(args),
    text('over'),
    group([sequence(frame ? [...keys, text(frame)] : keys)]),
  ];
  return call(text(name), Holds.window | Holds.sortingWindow, parts);
}

/** Parenthesises an expression that a neighbouring operator could split, such as `a + b`. */
export function enclosed(expr: Expr): Expr {
  return expr.kind === 'operation' || expr.kind === 'sequence' ? group([expr]) : expr;
}

export function ascending(expr: Expr): SortKey {
  return { expr, direction: '' };
}

export function view(query: Query, alias: Name, joiner = ''): Source {
  return { joiner, relation: { kind: 'view', query }, alias };
}

/** A FROM entry that reads a CTE which a rule generated. */
export function table(name: Name, alias?: Name, joiner = ''): Source {
  return { joiner, relation: { kind: 'table', path: [name], cte: 'ours' }, alias };
}

const NONE: readonly never[] = [];

/** Builds a SELECT. Every field is always set, in one order, which keeps copying it fast. */
export function select(
  items: readonly Item[],
  from: readonly Source[],
  rest: Partial<Select> = {},
): Select {
  return {
    kind: 'select',
    at: rest.at ?? 0,
    with: rest.with,
    hint: rest.hint,
    distinct: rest.distinct ?? false,
    modifiers: rest.modifiers,
    items,
    into: rest.into,
    from,
    where: rest.where,
    hierarchy: rest.hierarchy,
    groupBy: rest.groupBy ?? NONE,
    having: rest.having,
    windows: rest.windows,
    orderBy: rest.orderBy ?? NONE,
    limit: rest.limit,
    lock: rest.lock,
    tail: rest.tail,
    range: rest.range,
    skipped: rest.skipped ?? 0,
  };
}

/** `SELECT * FROM from`. */
export function selectAll(from: readonly Source[], rest?: Partial<Select>): Select {
  return select([{ expr: star() }], from, rest);
}

/** `SELECT alias.*, ...added FROM (query) alias`. */
export function selectOver(
  query: Query,
  alias: Name,
  added: readonly Item[] = NONE,
  rest?: Partial<Select>,
): Select {
  return select([{ expr: star(alias) }, ...added], [view(query, alias)], rest);
}

/** Adds CTEs after the block's own. */
export function withCtes<Node extends Query>(block: Node, ctes: readonly Tree.Cte[]): Node {
  const { recursive = false, ctes: own = [] } = block.with ?? {};
  return { ...block, with: { recursive, ctes: [...own, ...ctes] } };
}

/**
 * Copies a SELECT with changes. Use it on hot paths, where `{ ...block }` is several times slower.
 */
export function revised(block: Select, changes: Partial<Select>): Select {
  return Object.assign(select(block.items, block.from, block), changes);
}

export function unionAll(first: Query, second: Query): Query {
  const branches = [
    { operator: '', query: first, parenthesised: false },
    { operator: 'union all', query: second, parenthesised: false },
  ];
  return { kind: 'compound', at: first.at, branches, orderBy: [] };
}

export function castToInteger(expr: Expr, type: string): Expr {
  return scalarCall('cast', sequence([expr, text(`as ${type}`)]));
}

/**
 * Returns `x` from a `CAST(x AS type)` that `castToInteger` built. A cast from the user's SQL does
 * not match, because the reader makes two parts of AS and the type.
 */
export function insideIntegerCast(expr: Expr): Expr | undefined {
  const list = expr.kind === 'call' && expr.name.word === 'cast' ? expr.parts[0] : undefined;
  const argument = list?.kind === 'group' ? list.parts[0] : undefined;
  const isOurs = argument?.kind === 'sequence' && argument.parts.length === 2;
  return isOurs ? argument.parts[0] : undefined;
}
