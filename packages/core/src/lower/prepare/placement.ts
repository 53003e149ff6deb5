// Checks where ROWNUM stands. It is moved out of an inner join's ON, and refused where it has no
// defined meaning.

import { splitWhere } from '../../analyze/bounds.js';
import { findDefinition } from '../../analyze/definitions.js';
import type { QueryScope } from '../../analyze/scope.js';
import { isBareName, itemNamedBy } from '../../analyze/order.js';
import { isGrouped, hasRownum, outputExprs } from '../../analyze/shape.js';
import { flatSources, isOuterJoin, queryOf, someJoin } from '../../analyze/sources.js';
import { Refusal } from '../../errors.js';
import { holds } from '../../tree/build.js';
import { ALWAYS, andAlso, conjuncts } from '../../tree/conditions.js';
import { sameExpr } from '../../tree/equal.js';
import {
  Holds,
  type Column,
  type Expr,
  type Rownum,
  type Select,
  type Source,
} from '../../tree/nodes.js';
import { leaves } from '../../tree/walk.js';

function offsetOfRownum(expr: Expr): number {
  return (leaves(expr, Holds.rownum)[0] as Rownum).at;
}

/** Moves ROWNUM conditions from an inner join's ON to WHERE, where they mean the same. */
export function moveJoinConditions(block: Select): Select {
  if (!someJoin(block.from, (source) => holds(source.on, Holds.rownum))) return block;
  const moved: Expr[] = [];
  const strip = (from: readonly Source[], underOuterJoin: boolean): Source[] =>
    from.map((source, index) => {
      const isOptional =
        underOuterJoin ||
        isOuterJoin(source) ||
        from.slice(index + 1).some(({ joiner }) => /right|full/.test(joiner));
      let { relation, on } = source;
      if (relation.kind === 'joins') {
        relation = { kind: 'joins', sources: strip(relation.sources, isOptional) };
      }
      if (on && holds(on, Holds.rownum)) {
        if (isOptional) {
          const message =
            "ROWNUM has no defined meaning in an outer join's ON. Number the rows in an inline view, and join on that column.";
          throw new Refusal('MISPLACED_ROWNUM', message, offsetOfRownum(on));
        }
        const { filter, residual } = splitWhere(on);
        conjuncts(residual, moved);
        on = filter ?? ALWAYS;
      }
      return { ...source, relation, on };
    });
  const from = strip(block.from, false);
  return { ...block, from, where: andAlso(block.where, moved) };
}

/** Refuses ROWNUM in a grouped block's output, unless it is a group key or inside an aggregate. */
export function refuseUngrouped(block: Select): void {
  if (!isGrouped(block)) return;
  const keys = block.groupBy.flatMap((key) => [key, itemNamedBy(key, block)?.expr ?? key]);
  // ROLLUP, CUBE and GROUPING SETS hold their keys inside.
  const isKeyList = (key: Expr): boolean =>
    key.kind === 'group' || (key.kind === 'call' && holds(key, Holds.unknownCall));
  if (keys.some((key) => isKeyList(key) && holds(key, Holds.rownum))) return;
  const check = (expr: Expr): void => {
    if (!holds(expr, Holds.rownum) || keys.some((key) => sameExpr(key, expr))) return;
    if (expr.kind === 'call' && expr.effect & (Holds.aggregate | Holds.unknownCall)) return;
    if ('parts' in expr) return expr.parts.forEach(check);
    const message =
      'ROWNUM is neither grouped nor inside an aggregate. To number or limit the groups, put the grouped query in an inline view and use ROWNUM outside it.';
    throw new Refusal('UNGROUPED_ROWNUM', message, offsetOfRownum(expr));
  };
  outputExprs(block).forEach(check);
}

/** Refuses ROWNUM in a CTE's recursive step, whose rows each engine batches in its own way. */
export function refuseInRecursiveStep(block: Select): void {
  const isStep = flatSources(block.from).some(
    ({ relation }) => relation.kind === 'table' && relation.cte === 'recursive',
  );
  if (isStep && hasRownum(block)) {
    const message =
      'ROWNUM has no defined meaning in the recursive step of a CTE. Use it in the query that reads the CTE.';
    throw new Refusal('MISPLACED_ROWNUM', message, block.at);
  }
}

/**
 * Refuses a bare ROWID in a subquery that reads only views. Oracle passes ROWID through a view, but
 * other engines would silently read the outer row's.
 */
export function refuseRowidOfView(block: Select, { outer }: QueryScope): void {
  const sources = flatSources(block.from);
  if (outer.length === 0 || sources.length === 0 || !sources.every(queryOf)) return;
  const isLost = (leaf: Expr): leaf is Column =>
    isBareName(leaf) && leaf.name.key === 'rowid' && !findDefinition(leaf, sources);
  const lost = [...outputExprs(block), ...conjuncts(block.where)]
    .flatMap((expr) => leaves(expr, Holds.column))
    .find(isLost);
  if (!lost) return;
  const message =
    "An inline view has no ROWID here, so this would be the outer row's. Select it in the view, as in SELECT ROWID AS rid, or run the statement through asOracle.";
  throw new Refusal('UNSUPPORTED_SHAPE', message, lost.name.at ?? block.at);
}
