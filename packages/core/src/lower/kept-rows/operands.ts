import { mapReferences } from '../../analyze/references.js';
import { findSource } from '../../analyze/sources.js';
import { column, holds, integer, isText, operation } from '../../tree/build.js';
import { allOf, choose, equals, negated, unwrap } from '../../tree/conditions.js';
import { Holds, type Expr, type Item, type Name, type Source } from '../../tree/nodes.js';
import { mapParts } from '../../tree/walk.js';
import type { Names } from '../names.js';

/** A ROWNUM condition whose row-dependent parts are computed beforehand, as columns. */
export interface HoistedCondition {
  /** The select items that compute those parts, once for each row. */
  readonly operands: readonly Item[];
  /** The condition, which reads only ROWNUM and those columns. */
  readonly condition: Expr;
}

const VARYING = Holds.column | Holds.subquery | Holds.unknownCall;

/**
 * Hoists the parts of a residual condition that do not depend on ROWNUM into columns of `alias`.
 * `ROWNUM < pay * 2` becomes `ROWNUM < alias.arg1 * 2`, with `pay AS arg1` as its operand.
 */
export function hoistOperands(
  residual: Expr,
  sources: readonly Source[],
  alias: Name,
  names: Names,
): HoistedCondition {
  const operands: Item[] = [];
  const hoist = (expr: Expr): Expr => {
    const name = names.fresh('arg');
    operands.push({ expr, alias: name });
    return column(alias, name);
  };

  /** Hoists a predicate as 1 or 0. NULL counts as false, or as true under an odd number of NOTs. */
  const flag = (expr: Expr, positive: boolean): Expr =>
    equals(hoist(positive ? choose(expr, 1, 0) : choose(negated(expr), 0, 1)), integer(1));

  const condition = (expr: Expr, positive: boolean): Expr => {
    if (!holds(expr, Holds.rownum)) return flag(expr, positive);
    if (unwrap(expr) !== expr) return mapParts(expr, (part) => condition(part, positive));
    if (expr.kind !== 'operation') return value(expr);
    const { operator, parts } = expr;
    if (operator === 'not') return mapParts(expr, (part) => condition(part, !positive));
    if (operator !== 'and' && operator !== 'or') return value(expr);
    const fixed = parts.filter((part) => !holds(part, Holds.rownum));
    const joined = operator === 'or' && fixed.length > 1 ? operation('or', fixed) : allOf(fixed);
    const counted = parts.filter((part) => holds(part, Holds.rownum));
    return operation(
      operator,
      [...counted, ...(joined ? [joined] : [])].map((part) => condition(part, positive)),
    );
  };

  const value = (expr: Expr): Expr => {
    if (!holds(expr, VARYING)) return expr;
    if (expr.kind === 'subquery' && expr.role !== 'scalar') {
      return mapReferences(expr, (each) => (findSource(sources, each.path) ? hoist(each) : each));
    }
    const isValue = expr.kind !== 'group' && expr.kind !== 'sequence';
    if (isValue && !holds(expr, Holds.rownum)) return hoist(expr);
    if (expr.kind !== 'term' || !isText(expr.parts[0], 'case') || !isText(expr.parts[1], 'when')) {
      return mapParts(expr, value);
    }
    let previous: Expr | undefined;
    return mapParts(expr, (part) => {
      const isCondition = isText(previous, 'when');
      previous = part;
      return isCondition ? condition(part, true) : value(part);
    });
  };

  return { operands, condition: condition(residual, true) };
}
