import { expandStars, hasStar, isSystemColumn } from '../../analyze/columns.js';
import { mapReferences, references } from '../../analyze/references.js';
import { outputExprs, outputHolds } from '../../analyze/shape.js';
import { findSource, nameOf, onlySource } from '../../analyze/sources.js';
import { readsRowValue, showsExtraColumns } from '../../analyze/visibility.js';
import type { Dialect } from '../../dialect.js';
import { star, view } from '../../tree/build.js';
import { Holds, type Expr, type Select } from '../../tree/nodes.js';
import { mapOutput } from '../../tree/walk.js';
import type { RuleContext } from '../context.js';
import { dummyItem } from '../names.js';
import { outputOf, type Carrier } from './carrier.js';

/**
 * Carries a single source as `t.*` in a view that is also named `t`, so every name still resolves.
 * If the view will have helper columns too, the block's `*` must be expanded, or it would show
 * them.
 */
export function carryByStar(
  original: Select,
  withHelpers: boolean,
  { lowering, scope }: RuleContext,
): Carrier | undefined {
  const source = onlySource(original);
  const alias = source && nameOf(source);
  if (!alias || readsSystemColumn(outputExprs(original), lowering.dialect)) return undefined;
  const block = withHelpers ? expandStars(original) : original;
  if (withHelpers && (showsExtraColumns(block, scope) || readsRowValue(block, alias))) {
    return undefined;
  }

  const readsColumns = hasStar(block) || outputHolds(block, Holds.column | Holds.subquery);
  // A view has no schema, so `hr.emp.id` becomes `emp.id`.
  const output = mapOutput(block, (expr) =>
    mapReferences(expr, (reference) =>
      reference.path.length > 1 && findSource([source], reference.path)
        ? { ...reference, path: [alias] }
        : reference,
    ),
  );
  return {
    items: [readsColumns ? { expr: star(alias) } : dummyItem(lowering.names)],
    from: block.from,
    alias,
    readFrom: (rows) => outputOf(output, [view(rows, alias)]),
  };
}

/** Whether the expressions read a column that `*` leaves out. */
export function readsSystemColumn(exprs: readonly Expr[], dialect: Dialect): boolean {
  return exprs
    .flatMap(references)
    .some((each) => each.kind === 'column' && isSystemColumn(each.name, dialect));
}
