import { nameOfItem } from '../../analyze/columns.js';
import { findDefinition } from '../../analyze/definitions.js';
import { references } from '../../analyze/references.js';
import { hasRownum, isGrouped, outputsRownum, outputHolds } from '../../analyze/shape.js';
import { isOuterJoin, mergesColumns, nameOf, viewOf } from '../../analyze/sources.js';
import { column, enclosed, holds, revised } from '../../tree/build.js';
import { allOf, ALWAYS, andAlso, conjuncts } from '../../tree/conditions.js';
import { Holds, type Column, type Expr, type Select, type Source } from '../../tree/nodes.js';
import { leaves, mapParts, withView } from '../../tree/walk.js';
import type { QueryScope } from '../../analyze/scope.js';
import type { Lowering } from '../context.js';
import { turnPageFilterIntoRange, type PushedFilter } from './page-filter.js';

/**
 * Predicate pushdown: moves each condition on a row number towards the view that numbers the rows.
 *
 *     SELECT * FROM (SELECT * FROM numbered) p JOIN dept ON ... WHERE p.rn <= 20
 *     SELECT * FROM (SELECT * FROM numbered WHERE rn <= 20) p JOIN dept ON ...
 *
 * It is sound for any view of an inner join. In an outer join, it is sound for WHERE on the
 * preserved side, and for the join's own ON on the null-supplying side.
 */
export function pushNumberFilters(original: Select, scope: QueryScope, lowering: Lowering): Select {
  let block = original;
  if (
    block.from.length > 1 &&
    (mergesColumns(block.from) || block.from.some(({ joiner }) => /right|full/.test(joiner)))
  ) {
    return block;
  }
  for (let index = 0; index < block.from.length; index++) {
    if (!viewOf(block.from[index]!)) continue;
    if (block.where && !isOuterJoin(block.from[index]!)) {
      const pushed = pushInto(block.from[index]!, block.where, scope, lowering);
      if (pushed) {
        block = revised(block, { from: block.from.with(index, pushed.source), where: pushed.rest });
      }
    }
    for (let at = index; at < block.from.length && block.from.length > 1; at++) {
      const [source, { on }] = [block.from[index]!, block.from[at]!];
      const mayPush =
        on && (at === index || !(isOuterJoin(source) || isOuterJoin(block.from[at]!)));
      const pushed = mayPush && pushInto(source, on, scope, lowering);
      if (!pushed) continue;
      const from = block.from.with(index, pushed.source);
      block = revised(block, { from: from.with(at, { ...from[at]!, on: pushed.rest ?? ALWAYS }) });
    }
  }
  return block;
}

function pushInto(
  source: Source,
  condition: Expr,
  scope: QueryScope,
  lowering: Lowering,
): { source: Source; rest: Expr | undefined } | undefined {
  const view = viewOf(source);
  if (
    view?.kind !== 'select' ||
    source.columns ||
    view.limit ||
    isGrouped(view) ||
    !holds(condition, Holds.column)
  ) {
    return undefined;
  }
  const filtered = outputsRownum(view)
    ? turnPageFilterIntoRange(view, source, conjuncts(condition), scope, lowering)
    : pushFilterThroughView(view, source, conjuncts(condition), lowering);
  return filtered && { source: withView(source, filtered.view), rest: allOf(filtered.rest) };
}

/**
 * Pushes conditions through a view that only passes a row number on. It is sound when each of the
 * view's rows is made from one row below, regardless of the others.
 */
function pushFilterThroughView(
  view: Select,
  source: Source,
  conditions: readonly Expr[],
  lowering: Lowering,
): PushedFilter | undefined {
  if (hasRownum(view) || view.modifiers || outputHolds(view, Holds.window)) return undefined;
  const below = (reference: Column): Expr | undefined => {
    if (findDefinition(reference, [source])?.counter !== 'numeric') return undefined;
    const item = view.items.find((each) => nameOfItem(each)?.key === reference.name.key);
    if (item) return holds(item.expr, Holds.subquery) ? undefined : enclosed(item.expr);
    const owner = view.from.find((each) =>
      findDefinition({ path: [], name: reference.name }, [each]),
    );
    return owner && column(nameOf(owner), reference.name);
  };
  const substitute = (expr: Expr): Expr => {
    if (expr.kind === 'column') return below(expr)!;
    const changed = holds(expr, Holds.column) ? mapParts(expr, substitute) : expr;
    const means = expr.kind === 'term' && expr.means;
    return means && changed.kind === 'term' ? { ...changed, means: substitute(means) } : changed;
  };
  const moved: Expr[] = [];
  const rest = conditions.filter((condition) => {
    const columns = leaves(condition, Holds.column);
    const mayMove =
      columns.length > 0 &&
      !holds(condition, Holds.rownum | Holds.unknownCall) &&
      !hasOuterReference(condition);
    if (!mayMove || !columns.every((each) => each.kind === 'column' && below(each))) return true;
    moved.push(substitute(condition));
    return false;
  });
  if (moved.length === 0) return undefined;
  lowering.fired.push(pushFilterThroughView.name);
  return { view: revised(view, { where: andAlso(view.where, moved) }), rest };
}

/** Whether a subquery may read an outer column, whose name could mean another inside the view. */
function hasOuterReference(condition: Expr): boolean {
  return leaves(condition, Holds.subquery).some((each) => references(each).length > 0);
}
