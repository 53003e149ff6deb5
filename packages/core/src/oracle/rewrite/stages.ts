// Lets the rewrite of one call use a value that must be computed at an earlier stage of its block.
// The call marks that value, and the rewrites here move the marked values into a view.

import { outputExprs } from '../../analyze/shape.js';
import { holds, scalarCall } from '../../tree/build.js';
import { allOf, ALWAYS, conjuncts } from '../../tree/conditions.js';
import { Holds, type Call, type Expr, type Select, type SortKey } from '../../tree/nodes.js';
import { readAggregate, writeAggregate, type AggregateCall } from '../read/aggregate-calls.js';
import { keysIn } from '../read/group-keys.js';
import { argumentsOf, hasJoinMark, isCallOf, sidesOfEquality } from '../read/parts.js';
import { oracle } from '../read/template.js';
import { outputHas, type Rewrite, type Rewriting } from './rewriting.js';
import { groupClauses, overGroups, overRows, rowClauses, RowView, spelledOut } from './views.js';

const BEFORE_GROUPS = 'before groups';
const BEFORE_WINDOWS = 'before windows';

/** The rows that an aggregate or an analytic function takes together, as its rewrite sees them. */
export interface Partition {
  /** A window function over these rows, whose value can be an argument of `aggregate`. */
  ahead(name: string, args: readonly Expr[], order?: readonly SortKey[], keys?: Expr[]): Expr;
  /** An aggregate of these rows. */
  aggregate(name: string, ...args: Expr[]): Expr;
}

/** The group or the partition that the call is evaluated for. */
export function partitionOf({ window, at }: AggregateCall, block: Select): Partition {
  const own = window?.partition ?? block.groupBy.flatMap(keysIn);
  return {
    ahead(name, args, order, keys = []) {
      const value = writeAggregate({
        name,
        at,
        args,
        window: { partition: [...own, ...keys], order },
      });
      return window ? beforeWindows(value) : scalarCall(BEFORE_GROUPS, value);
    },
    aggregate: (name, ...args) => writeAggregate({ name, at, args, window }),
  };
}

export function beforeWindows(value: Expr): Expr {
  return scalarCall(BEFORE_WINDOWS, value);
}

/**
 * Moves the values that a window function reads into a view of the block's groups.
 *
 *     SELECT SUM(<ROW_NUMBER() OVER (...)>) OVER () FROM t GROUP BY a
 *     SELECT SUM(n) OVER () FROM (SELECT ROW_NUMBER() OVER (...) n FROM t GROUP BY a)
 */
export const computeBeforeWindows: Rewrite = (written, rewriting) => {
  if (!outputHas(written, (node) => isCallOf(node, BEFORE_WINDOWS))) return undefined;
  const block = spelledOut(written, rewriting);
  const groups = new RowView(rewriting.port);
  const outer = overGroups({ ...block, having: undefined }, groups, rewriting, (node) =>
    isCallOf(node, BEFORE_WINDOWS) ? groups.pass(argumentsOf(node)[0]!) : undefined,
  );
  return { ...outer, from: [groups.source(groupClauses(block))] };
};

/**
 * Moves the values that an aggregate reads into a view of the block's rows.
 *
 *     SELECT SUM(<ROW_NUMBER() OVER (...)>) FROM t GROUP BY a
 *     SELECT SUM(n) FROM (SELECT a, ROW_NUMBER() OVER (...) n FROM t) GROUP BY a
 */
export const computeBeforeGroups: Rewrite = (written, rewriting) => {
  if (!outputHas(written, (node) => isCallOf(node, BEFORE_GROUPS))) return undefined;
  const block = spelledOut(written, rewriting);
  const rows = new RowView(rewriting.port);
  const links = rewriting.port.dialect.views.uncorrelated ? correlations(block, rewriting) : [];
  const outer = overRows(block, rows, rewriting, (node) => {
    if (!isCallOf(node, BEFORE_GROUPS)) return undefined;
    const parts = readAggregate(argumentsOf(node)[0] as Call);
    const partition = [...links.map(({ own }) => own), ...parts.window!.partition];
    return rows.pass(writeAggregate({ ...parts, window: { ...parts.window, partition } }));
  });
  const where = allOf(links.map(({ own, other }) => oracle`${rows.pass(own)} = ${other}`));
  const rest = conjuncts(block.where).filter((each) => !links.some((link) => link.test === each));
  return { ...outer, from: [rows.source({ ...rowClauses(block), where: allOf(rest) })], where };
};

/**
 * The equalities by which a subquery follows the outer row. Where a view cannot read that row, it
 * computes its windows for every value of `own`, and the block that reads it picks one.
 */
function correlations(
  block: Select,
  rewriting: Rewriting,
): { test: Expr; own: Expr; other: Expr }[] {
  const { from, where, hierarchy } = block;
  const isNumbered = [...outputExprs(block), where].some((each) => holds(each, Holds.rownum));
  if (isNumbered || hierarchy) return [];
  const isOwn = (expr: Expr): boolean => rewriting.mapColumns(expr, from, () => ALWAYS) !== expr;
  return conjuncts(where).flatMap((test) => {
    const sides = sidesOfEquality(test);
    const own = sides.find(isOwn);
    const other = sides.find((side) => holds(side, Holds.column) && !isOwn(side));
    return own && other && !hasJoinMark(own) ? [{ test, own, other }] : [];
  });
}
