// Builds the expression that replaces ROWNUM: `row_number()`, or the engine's native counter.

import type { Dialect } from '../dialect.js';
import {
  ascending,
  call,
  castToInteger,
  column,
  group,
  integer,
  revised,
  sequence,
  text,
  windowCall,
} from '../tree/build.js';
import { Holds, type Expr, type Select, type SortKey } from '../tree/nodes.js';
import { mapOutput, replaceRownum } from '../tree/walk.js';

export function nativeCounter(name: string): Expr {
  return call(text(name), Holds.unknownCall | Holds.counter, [group([])]);
}

function inArrivalOrder({ numbering }: Dialect): Expr {
  const { counterFunction, arrivalOrder = '' } = numbering;
  if (counterFunction) return nativeCounter(counterFunction);
  const window = text(`over (${arrivalOrder})`);
  return call(text('row_number'), Holds.window, [group([]), window]);
}

/** Numbers rows from `skipped + 1`: by `order`, or in order of arrival if that is empty. */
export function rowNumber(dialect: Dialect, order: readonly SortKey[], skipped = 0): Expr {
  const number = order.length > 0 ? windowCall('row_number', [], order) : inArrivalOrder(dialect);
  const asInteger = (expr: Expr): Expr => castToInteger(expr, dialect.numbers.integerType);
  if (skipped === 0) return asInteger(number);
  if (skipped > 0) return asInteger(sequence([number, text('+'), integer(skipped)]));
  // Before a subtraction the number is cast too, since an unsigned one cannot go below zero.
  return asInteger(sequence([asInteger(number), text('-'), integer(-skipped)]));
}

/** Replaces ROWNUM with `number` in the block's output. */
export function withNumber(block: Select, number: Expr): Select {
  return revised(
    mapOutput(block, (expr) => replaceRownum(expr, number)),
    { skipped: 0 },
  );
}

/**
 * Sorts by the row number instead of its keys, so that tied rows come in the order of their
 * numbers.
 */
export function sortedByNumber(block: Select, number: Expr): Select {
  const alias = block.items.find((item) => item.expr === number)?.alias;
  return { ...block, orderBy: [ascending(alias ? column(undefined, alias) : number)] };
}
