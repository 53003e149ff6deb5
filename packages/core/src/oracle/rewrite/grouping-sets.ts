// Rewrites ROLLUP, CUBE and GROUPING SETS, with GROUPING, GROUPING_ID and GROUP_ID.

import { ascending, enclosed, group, holds, integer, plainName, view } from '../../tree/build.js';
import { Holds, type Call, type Column, type Expr, type Select } from '../../tree/nodes.js';
import { mapExprsOf, mapOutput } from '../../tree/walk.js';
import { isAggregate, nestsAggregates } from '../functions/aggregates.js';
import { isUnportedBuiltIn } from '../functions/index.js';
import type { Port } from '../port.js';
import { entriesOf, hasKeySets, isGroupingSets, keysIn } from '../read/group-keys.js';
import { argumentsOf, columnsIn, isCallOf, repeatsKey, sameWritten } from '../read/parts.js';
import { oracle } from '../read/template.js';
import {
  itemNamed,
  outputHas,
  replaceNodes,
  type BlockTest,
  type ReplaceColumn,
  type Rewrite,
  type Rewriting,
} from './rewriting.js';
import {
  limitsRows,
  overGroups,
  overRows,
  refuseRandomRows,
  rowClauses,
  RowView,
  sharedAs,
  spelledOut,
  unionOf,
  withAliases,
} from './views.js';

/** SQLite takes 500 branches in a set operation. */
const MAX_SETS = 256;

type KeySet = readonly Expr[];

const isGrouping = (expr: Expr): expr is Call =>
  isCallOf(expr, 'grouping', 'grouping_id', 'group_id');

/**
 * Oracle makes a ROLLUP by sorting, so each total follows its rows. Reports rely on that order.
 *
 *     GROUP BY ROLLUP (a, b)
 *     GROUP BY ROLLUP (a, b) ORDER BY GROUPING(a), a, GROUPING(b), b
 */
export const sortRollup: Rewrite = (block, rewriting, { anyOrder }) => {
  const { groupBy, orderBy, distinct } = block;
  const last = groupBy.at(-1);
  if (!last || !isCallOf(last, 'rollup') || groupBy.slice(0, -1).some(isGroupingSets)) {
    return undefined;
  }
  if (anyOrder || distinct || orderBy.length > 0 || nestsAggregates(block)) return undefined;
  // In ORDER BY an alias would capture a key's bare name.
  const isCaptured = (reference: Column): boolean =>
    !sameWritten(itemNamed(reference, block.items)?.expr ?? reference, reference);
  const from = withAliases(block.from, rewriting.port);
  const qualified: ReplaceColumn = (reference, { relation }) =>
    relation ? { ...reference, path: [plainName(relation.key!)] } : reference;
  const sorted = groupBy
    .flatMap(keysIn)
    .map((key) =>
      columnsIn(key).some(isCaptured) ? rewriting.mapColumns(key, from, qualified) : key,
    )
    .filter((key) => holds(key, Holds.column) && !columnsIn(key).some(isCaptured))
    .flatMap((key) => [ascending(oracle`grouping(${key})`), ascending(key)]);
  return sorted.length > 0 ? { ...block, from, orderBy: sorted } : undefined;
};

/**
 * `mustSplit` tells whether the block has an aggregate whose own rewrite needs one set of keys.
 *
 *     SELECT a, GROUPING(a), SUM(x) FROM t GROUP BY ROLLUP (a) HAVING h
 *     SELECT a, g, s FROM (SELECT a, 0 g, SUM(x) s FROM t GROUP BY a
 *       UNION ALL SELECT NULL, 1, SUM(x) FROM t GROUP BY ()) WHERE h
 */
export function rewriteGroupingSets(mustSplit: BlockTest): Rewrite {
  return (block, rewriting) => {
    const has = (name: string): boolean => outputHas(block, (node) => isCallOf(node, name));
    if (!hasKeySets(block) && !outputHas(block, isGrouping)) return undefined;
    if (has('grouping_id')) return mapOutput(block, (expr) => replaceNodes(expr, asGroupingBits));
    const isNative =
      rewriting.has('GROUPING SETS') &&
      hasKeySets(block) &&
      !has('group_id') &&
      !block.groupBy.flatMap(keysIn).some((key) => key.holds === Holds.nothing) &&
      !mustSplit(block, rewriting);
    return isNative ? undefined : asUnion(spelledOut(block, rewriting), rewriting);
  };
}

/** `GROUPING_ID(a, b)` is `GROUPING(a) * 2 + GROUPING(b)`. */
function asGroupingBits(expr: Expr): Expr | undefined {
  if (!isCallOf(expr, 'grouping_id')) return undefined;
  const bits = argumentsOf(expr).map((key) => oracle`grouping(${key})`);
  return enclosed(
    bits.reduce((higher, bit) => oracle`${higher} * 2 + ${bit}`, bits.shift() ?? integer(0)),
  );
}

function asUnion(block: Select, rewriting: Rewriting): Select {
  const { port } = rewriting;
  refuseRandomRows(rowClauses(block), 'ROLLUP, CUBE or GROUPING SETS', port);
  // ROWNUM or a row limit could pick other rows in each branch.
  if (limitsRows(rowClauses(block))) return withSharedRows(block, rewriting);
  const groups = new RowView(port);
  // An aggregate that is not ported goes into the branches, where the porter refuses it by name.
  const { having, ...outer } = overGroups(block, groups, rewriting, (node) =>
    isUnported(node) ? groups.pass(node) : undefined,
  );
  const keys = block.groupBy.flatMap(keysIn);
  const isIn = (set: KeySet, expr: Expr): boolean => set.some((key) => repeatsKey(key, expr));
  const sets = product(
    block.groupBy.map((entry) => setsOf(entry, port)),
    port,
  );
  const branches = sets.map((set, index) => {
    const isSameSet = (other: KeySet): boolean =>
      keys.every((key) => isIn(set, key) === isIn(other, key));
    const inSet = (expr: Expr): Expr => {
      if (isCallOf(expr, 'group_id')) return integer(sets.slice(0, index).filter(isSameSet).length);
      const isFlag = isCallOf(expr, 'grouping');
      const [key = expr] = isFlag ? argumentsOf(expr) : [];
      if (isAggregate(key) || isUnported(key)) return key;
      if (!isIn(keys, key)) throw notAKey(key, port);
      if (isFlag) return integer(Number(!isIn(set, key)));
      return isIn(set, key) ? key : oracle`null`;
    };
    const own = groups.select({
      ...rowClauses(block),
      groupBy: set.length > 0 ? set : [group([])],
    });
    const items = groups.items.length > 0 ? mapExprsOf(own.items, inSet) : own.items;
    return { ...own, items };
  });
  return { ...outer, from: [view(unionOf(branches), groups.alias)], where: having };
}

function isUnported(expr: Expr): boolean {
  return expr.kind === 'call' && isUnportedBuiltIn(expr.name.word);
}

function notAKey(expr: Expr, port: Port): Error {
  const name = expr.kind === 'column' ? expr.name : undefined;
  const message = `${name?.text ?? 'This'} is no key of GROUP BY. Add it there, or aggregate it.`;
  return port.refusal('UNREADABLE_SQL', message, name?.at);
}

function withSharedRows(block: Select, rewriting: Rewriting): Select {
  const rows = new RowView(rewriting.port);
  const outer = overRows(block, rows, rewriting);
  const { defined, source } = sharedAs(rows.alias, rows.select(rowClauses(block)));
  return { ...outer, with: defined, from: [source] };
}

/** The sets of keys that one entry of GROUP BY stands for. */
function setsOf(entry: Expr, port: Port): KeySet[] {
  if (!isGroupingSets(entry) || entriesOf(entry).length === 0) return [keysIn(entry)];
  const entries = entriesOf(entry);
  if (isCallOf(entry, 'cube')) {
    return product(
      entries.map((each) => [keysIn(each), []]),
      port,
    );
  }
  if (!isCallOf(entry, 'rollup')) return entries.flatMap((each) => setsOf(each, port));
  return [...entries.map((_, at) => entries.slice(0, entries.length - at).flatMap(keysIn)), []];
}

/** Each way to take one set from each list, as one set. */
function product(lists: readonly KeySet[][], port: Port): KeySet[] {
  if (lists.reduce((count, list) => count * list.length, 1) > MAX_SETS) {
    throw port.lacks(`A GROUP BY of more than ${MAX_SETS} sets of keys`, 'Ask for fewer totals.');
  }
  return lists.reduce(
    (all, list) => all.flatMap((own) => list.map((set) => [...own, ...set])),
    [[]],
  );
}
