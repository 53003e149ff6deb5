// Depth-first order: each row right after its parent, and siblings by their keys.

import { ascending, integer, windowCall } from '../../tree/build.js';
import { Holds, type Expr, type SortKey } from '../../tree/nodes.js';
import { isConstantKey, sortKeysFor } from '../operations/sort-keys.js';
import { replaceEach, zeroPadded } from '../operations/texts.js';
import type { Port } from '../port.js';
import { hasNullsLast, isDescending } from '../read/aggregate-calls.js';
import { callOf, cast, sql } from '../values/template.js';
import { isDate, isNumber, valueOf, type Value } from '../values/value.js';
import type { WalkColumn, WalkColumns } from './columns.js';

export interface Siblings {
  readonly keys: readonly { readonly value: Value; readonly direction: string }[];
  /** A column of integers that tells all rows apart, if there is one. */
  readonly unique: Value | undefined;
}

/**
 * Either an ORDER BY inside the recursive CTE (`queue`), or a column to sort its result by
 * (`path`).
 */
export interface Order {
  readonly queue?: readonly SortKey[];
  readonly path?: WalkColumn;
}

/** The longest path that MariaDB is told to sort by. */
const MAX_PATH = 60_000;

/** Sorts a walk depth first. The roots' keys differ from the children's where they read LEVEL or PRIOR. */
export function depthFirst(
  port: Port,
  columns: WalkColumns,
  level: WalkColumn,
  roots: Siblings,
  children: Siblings,
): Order {
  const { has } = port.engine;
  if (has.has('sorted recursion')) {
    return { queue: deepestFirst(port, columns, level, roots, children) };
  }
  const write = has.has('arrays')
    ? arrayPath
    : has.has('windows in recursion')
      ? numberedPath
      : spelledPath;
  const pathOf = ({ keys, unique }: Siblings): Path =>
    write(port, { keys: keys.filter(({ value }) => !isConstantKey(value)), unique });
  const [[start], [, extend]] = [pathOf(roots), pathOf(children)];
  return {
    path: columns.add(
      'path',
      () => valueOf('unknown', start),
      (path) => valueOf('unknown', extend(path)),
    ),
  };
}

/**
 * An ORDER BY for the recursion's queue. Taking the deepest row first gives depth-first order with
 * no path.
 */
function deepestFirst(
  port: Port,
  columns: WalkColumns,
  level: WalkColumn,
  roots: Siblings,
  children: Siblings,
): SortKey[] {
  const position = (each: WalkColumn): Expr => integer(columns.all.indexOf(each) + 1);
  const sorted = children.keys.flatMap(({ value, direction }, index) => {
    const root = roots.keys[index]!.value;
    const carried = columns.add(
      value,
      () => ({ ...root, stored: undefined }),
      () => ({ ...value, stored: undefined }),
    );
    const either = { ...value, nullable: value.nullable || root.nullable };
    return sortKeysFor(port, either, direction, position(carried));
  });
  return [{ expr: position(level), direction: 'desc' }, ...sorted];
}

type Path = readonly [start: Expr, extend: (path: Value) => Expr];

function rank(port: Port, { keys }: Siblings): Expr {
  const order = keys.flatMap(({ value, direction }) => sortKeysFor(port, value, direction));
  const { arrivalOrder } = port.dialect.numbering;
  return windowCall(
    'row_number',
    [],
    order.length === 0 && arrivalOrder ? [ascending(sql`(select null)`)] : order,
  );
}

/**
 * Whether the unique column alone sorts the siblings: it is the first key, or there are no keys.
 */
function sortsByUnique({ keys: [first], unique }: Siblings): boolean {
  return !!unique && (!first || first.value.expr === unique.expr);
}

function arrayPath(port: Port, siblings: Siblings): Path {
  const sign = siblings.keys[0]?.direction.includes('desc')
    ? sql`- ${siblings.unique ?? 0}`
    : siblings.unique;
  const step = sortsByUnique(siblings) ? sign! : rank(port, siblings);
  return [sql`array[${step}]`, (path) => sql`${path} || ${step}`];
}

function numberedPath(port: Port, siblings: Siblings): Path {
  const step = zeroPadded(port, rank(port, siblings), 9);
  const long = (text: Expr): Expr => cast(text, 'varchar(max)');
  return [long(step), (path) => long(port.engine.concat([path, step]))];
}

/** With no window function in a recursion, each key is spelled as text that sorts as the key does. */
function spelledPath(port: Port, siblings: Siblings): Path {
  const { engine } = port;
  const { keys, unique } = siblings;
  const distinct = unique
    ? sortableInteger(unique.expr)
    : sql`lpad(hex(${callOf('uuid_short', [], Holds.unknownCall)}), 16, '0')`;
  const spelled = keys.map(({ value, direction }) => sortable(port, value, direction));
  const step = engine.concat(
    sortsByUnique(siblings) && spelled[0] ? [spelled[0]] : [...spelled, distinct],
  );
  port.found.settings.add('longSortKeys');
  const extend = (path: Value): Expr =>
    sql`case when length(${path}) < ${MAX_PATH} then concat(${path}, ${step}) else ${engine.fail('CONNECT BY is too deep to sort', path)} end`;
  return [sql`cast(${step} as char(65535) character set ascii) collate ascii_bin`, extend];
}

const sortableInteger = (number: Expr): Expr =>
  sql`lpad(hex(${number} ^ 9223372036854775808), 16, '0')`;

function sortable(port: Port, value: Value, direction: string): Expr {
  const descends = isDescending({ direction });
  // On MySQL and MariaDB, `date + 0` is the number YYYYMMDDHHMMSS.
  const signed = descends ? sql`0 - ${value}` : sql`${value} + 0`;
  const asNumber = sql`lpad(cast(${signed} as decimal(45, 15)) + 1000000000000000000000000000000, 47, '0')`;
  const weights = valueOf('text', sql`hex(weight_string(${value}))`);
  const reversed = [...'0123456789ABCDEF'].map(
    (digit, index) => [digit, String.fromCharCode(118 - index)] as const,
  );
  const asText = descends
    ? sql`concat(${replaceEach(port, weights, reversed)}, '~')`
    : sql`concat(${weights}, '!')`;
  let spelled =
    value.kind === 'integer'
      ? sortableInteger(descends ? sql`~ ${value}` : value.expr)
      : isNumber(value) || isDate(value)
        ? asNumber
        : asText;
  if (value.kind === 'unknown') {
    spelled = sql`case when collation(${value}) = 'binary' then ${asNumber} else ${asText} end`;
  }
  if (!value.nullable) return spelled;
  return hasNullsLast({ direction })
    ? sql`coalesce(concat('1', ${spelled}), '2')`
    : sql`coalesce(concat('1', ${spelled}), '0')`;
}
