// Oracle's aggregates and window functions.

import { group, integer, sequence, text } from '../../tree/build.js';
import type { Call, Expr, Select } from '../../tree/nodes.js';
import { asKind, asText } from '../convert.js';
import { warnOfUse } from '../operations/differences.js';
import { calculate } from '../operations/numbers.js';
import { asNumber, asWhole } from '../operations/to-number.js';
import type { Port } from '../port.js';
import { isWindow, someNode } from '../read/parts.js';
import { cast, exprOf, quoted, sql, type Operand } from '../values/template.js';
import { isNull, nullable, valueOf, whole, type Value } from '../values/value.js';

/** How one call was written, apart from its name and arguments. */
export interface Usage {
  /** Calls an engine's function with the same DISTINCT and OVER. `clause` goes before OVER. */
  apply(name: string, args: readonly Operand[], clause?: readonly Expr[]): Expr;
  /** WITHIN GROUP's ORDER BY clause, or nothing. */
  readonly order: readonly Expr[];
}

type Aggregate = (port: Port, usage: Usage, ...args: Value[]) => Value;

/** Gives a number more decimals, since SQLite, MySQL and SQL Server keep few in an average, or none. */
function exact(port: Port, value: Value): Expr {
  warnOfUse(port, value, 'arithmetic');
  return sql`${asNumber(port, value)} * ${integer(port.dialect.numbers.exactOne)}`;
}

const extreme =
  (name: string): Aggregate =>
  (_, { apply }, value) => {
    const address = value.address && { ...value.address, columns: [] };
    return { ...nullable(value.kind, apply(name, [value])), address, precision: value.precision };
  };

function variance(port: Port, { apply }: Usage, value: Value, ofSample: boolean): Expr {
  const { engine } = port;
  const number = exact(port, value);
  const name = ofSample ? 'var_samp' : 'var_pop';
  if (engine.has.has('STDDEV_SAMP')) return apply(engine.renamed?.[name] ?? name, [number]);
  const [count, sum] = [apply('count', [number]), apply('sum', [number])];
  const spread = sql`${apply('sum', [sql`${number} * ${number}`])} - ${sum} * ${sum} / ${count}`;
  return sql`max(${spread}, 0) / (${count} - ${Number(ofSample)})`;
}

/** VARIANCE and STDDEV are the sample's, but 0 for one row. */
const spread =
  (root: boolean, of: 'sample' | 'population' | 'either'): Aggregate =>
  (port, usage, value) => {
    let expr = variance(port, usage, value, of !== 'population');
    if (of === 'either') {
      expr = sql`case when ${usage.apply('count', [value])} = 1 then 0 else ${expr} end`;
    }
    return nullable('float', root ? sql`sqrt(${expr})` : expr);
  };

function listagg(port: Port, { apply, order }: Usage, value: Value, given?: Value): Value {
  const { engine } = port;
  port.found.settings.add('longLists');
  const string = asText(port, value);
  const separator = given && !isNull(given) ? asText(port, given) : valueOf('text', quoted(''));
  const isApart = engine.has.has('WITHIN GROUP');
  const join = (item: Operand, between: Value): Expr => {
    const [name, argument] = engine.joinAll(exprOf(item), between, isApart ? [] : order);
    return apply(
      name,
      [argument],
      isApart && order.length > 0 ? [text('within group'), group([sequence(order)])] : [],
    );
  };
  if (separator.expr.kind === 'literal' || engine.has.has('any separator')) {
    return nullable('text', join(string, separator));
  }
  // The separator must be a literal, so ours goes before each item, and the first is cut off.
  const between = valueOf('text', sql`coalesce(${separator}, '')`);
  const joined = join(engine.concat([between, string]), valueOf('text', quoted('')));
  return nullable('text', engine.substring(joined, sql`${engine.length(between)} + 1`));
}

/** Refuses an aggregate that `rewrite/` removes wherever Oracle allows it, and so is misplaced here. */
const rewritten =
  (name: string): Aggregate =>
  (port) => {
    const message = `${name} is ported only as Oracle's manual has it, in the select list, HAVING or ORDER BY. Check its place and its clauses.`;
    throw port.refusal('UNSUPPORTED_SHAPE', message);
  };

/** The count of NTILE, LAG or NTH_VALUE. MySQL takes only a literal or a bare placeholder there. */
function asCount(port: Port, count: Value): Value {
  return count.isParameter && port.dialect.syntax.mysql ? count : asWhole(port, count);
}

/** MySQL's ranks are unsigned, so that subtracting from one could fail. */
const ranking =
  (name: string): Aggregate =>
  (port, { apply }, ...args) => {
    const rank = apply(
      name,
      args.map((each) => asCount(port, each)),
    );
    return valueOf('integer', port.dialect.syntax.mysql ? cast(rank, 'signed') : rank);
  };

const valueAtOffset =
  (name: string): Aggregate =>
  (port, { apply }, value, offset = whole(1), otherwise?: Value) => {
    const steps = asCount(port, offset);
    const found = apply(name, [value, steps]);
    if (!otherwise || isNull(otherwise)) return nullable(value.kind, found);
    // MariaDB's LAG and LEAD take no default, and PostgreSQL's must have exactly the value's type.
    const fallback = asKind(port, otherwise, value.kind);
    const expr = sql`case when ${apply(name, [1, steps])} is null then ${fallback} else ${found} end`;
    return nullable(fallback.kind === 'decimal' ? 'decimal' : value.kind, expr);
  };

const valueAtRow =
  (name: string): Aggregate =>
  (port, { apply }, value, ...place) =>
    nullable(value.kind, apply(name, [value, ...place.map((each) => asCount(port, each))]));

/** For the rewrites: the engine's own PERCENTILE_DISC, of a value and a fraction. No user can write it. */
export const VALUE_AT_FRACTION = 'value at fraction';

/** The aggregates and the window functions, each with its fewest and most arguments. */
export const AGGREGATES: Readonly<Record<string, readonly [number, number, Aggregate]>> = {
  count: [1, 1, (_, { apply }, value) => valueOf('integer', apply('count', [value]))],
  sum: [
    1,
    1,
    (port, { apply }, value) => {
      warnOfUse(port, value, 'arithmetic');
      const number = asNumber(port, value);
      return nullable(number.kind, apply('sum', [number]));
    },
  ],
  avg: [1, 1, (port, { apply }, value) => nullable('decimal', apply('avg', [exact(port, value)]))],
  min: [1, 1, extreme('min')],
  max: [1, 1, extreme('max')],
  any_value: [1, 1, extreme('min')],
  variance: [1, 1, spread(false, 'either')],
  var_samp: [1, 1, spread(false, 'sample')],
  var_pop: [1, 1, spread(false, 'population')],
  stddev: [1, 1, spread(true, 'either')],
  stddev_samp: [1, 1, spread(true, 'sample')],
  stddev_pop: [1, 1, spread(true, 'population')],
  listagg: [1, 2, listagg],
  wm_concat: [1, 1, (port, usage, value) => listagg(port, usage, value, port.text(','))],
  median: [1, 1, rewritten('MEDIAN')],
  percentile_cont: [1, 1, rewritten('PERCENTILE_CONT')],
  percentile_disc: [1, 1, rewritten('PERCENTILE_DISC')],
  [VALUE_AT_FRACTION]: [
    2,
    2,
    (_, { apply }, value, fraction) =>
      nullable(
        value.kind,
        apply('percentile_disc', [fraction], [sql`within group (order by ${value})`]),
      ),
  ],
  grouping_id: [1, Infinity, rewritten('GROUPING_ID')],
  group_id: [0, 0, rewritten('GROUP_ID')],
  grouping: [1, 1, (_, { apply }, value) => valueOf('integer', apply('grouping', [value]))],
  ratio_to_report: [
    1,
    1,
    (port, { apply }, value) => {
      const number = asNumber(port, value);
      const total = nullable('decimal', sql`nullif(${apply('sum', [number])}, 0)`);
      return calculate(port, [number, { ...total, isNeverZero: true }], ['/']);
    },
  ],
  row_number: [0, 0, ranking('row_number')],
  rank: [0, 0, ranking('rank')],
  dense_rank: [0, 0, ranking('dense_rank')],
  ntile: [1, 1, ranking('ntile')],
  percent_rank: [0, 0, (_, { apply }) => valueOf('float', apply('percent_rank', []))],
  cume_dist: [0, 0, (_, { apply }) => valueOf('float', apply('cume_dist', []))],
  lag: [1, 3, valueAtOffset('lag')],
  lead: [1, 3, valueAtOffset('lead')],
  first_value: [1, 1, valueAtRow('first_value')],
  last_value: [1, 1, valueAtRow('last_value')],
  nth_value: [2, 2, valueAtRow('nth_value')],
};

/** Whether this calls an aggregate with no OVER. */
export function isAggregate(expr: Expr): expr is Call {
  return expr.kind === 'call' && Object.hasOwn(AGGREGATES, expr.name.word) && !isWindow(expr);
}

export function nestsAggregate(node: Expr): boolean {
  return isAggregate(node) && node.parts.some((part) => someNode(part, isAggregate));
}

/** As in `MAX(COUNT(*))`, which aggregates the groups. */
export function nestsAggregates({ items }: Select): boolean {
  return items.some(({ expr }) => someNode(expr, nestsAggregate));
}
