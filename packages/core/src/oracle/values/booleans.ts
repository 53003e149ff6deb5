// A Boolean is carried as 1 or 0. Where the engine has the type, a column or a function may want it back.

import { enclosed, term, text } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import { literalOf, type Value } from './value.js';

const truths = new WeakMap<Expr, Expr>();

/** Notes that `number` stands for the engine's Boolean `truth`. */
export function fromBoolean(number: Value, truth: Expr): Value {
  truths.set(number.expr, truth);
  return number;
}

export function isBoolean({ expr }: Value): boolean {
  return truths.has(expr);
}

/** As the engine's own Boolean, if it is one or a literal that could be. */
export function asBoolean(value: Value): Value | undefined {
  const literal = literalOf(value);
  const truth =
    literal === 0 || literal === 1 ? term([text(String(literal === 1))]) : truths.get(value.expr);
  return truth && { expr: enclosed(truth), kind: 'unknown', nullable: value.nullable };
}
