// The steps that Oracle's text functions and operators share.

import { holds, term, text } from '../../tree/build.js';
import { Holds, type Expr } from '../../tree/nodes.js';
import type { Port } from '../port.js';
import { callOf, quoted, sql, type Operand } from '../values/template.js';
import { folded, foldedStrictly, isNull, nullable, valueOf, type Value } from '../values/value.js';
import { isRepeatable, reuse, TIED_TO_BLOCK } from './reuse.js';

/** Oracle's `||`, which treats NULL as empty text. */
export function concatenate(port: Port, all: readonly Value[]): Value {
  const parts = all.filter((part) => !isNull(part));
  if (parts.length <= 1) return parts[0] ?? port.nullOf('text');
  const mayBeNull = parts.every((part) => part.nullable);
  const constant = folded(
    'concat',
    parts,
    (...pieces) => pieces.map((each) => each ?? '').join('') || null,
  );
  if (constant) {
    return constant.isLiteral
      ? port.text(String(constant.of([]) ?? ''))
      : port.bound('text', constant, mayBeNull);
  }
  const { engine } = port;
  const joined = parts.some((part) => part.nullable)
    ? engine.concatAll(parts.map(textOrEmpty))
    : engine.concat(parts);
  return mayBeNull ? textOrNull(port, joined) : valueOf('text', joined);
}

/** Writes a value in the engine's own format, which `toText` keeps for an integer. */
export function nativeText(port: Port, value: Value): Expr {
  return port.engine.toText(port, { ...value, kind: 'integer' });
}

/** Text in which NULL has become `''`, for a function that would give NULL for it. */
export function emptyIfNull(value: Value): Value {
  if (isNull(value)) return valueOf('text', quoted(''));
  return value.nullable ? valueOf('text', sql`coalesce(${value}, '')`) : value;
}

/** The signs of a GLOB pattern, each with the pattern that matches it. */
export const GLOB_SIGNS = [
  ['[', '[[]'],
  ['*', '[*]'],
  ['?', '[?]'],
] as const;

/** Nested REPLACE calls, one for each pair. A constant is replaced in JavaScript. */
export function replaceEach(
  port: Port,
  subject: Value,
  pairs: readonly (readonly [string, string])[],
): Value {
  const constant = foldedStrictly(`replace${JSON.stringify(pairs)}`, [subject], (given) =>
    pairs.reduce((result, [from, to]) => result.split(from).join(to), given),
  );
  if (constant && !subject.nullable && constant.isLiteral && constant.of([])) {
    return port.text(String(constant.of([])));
  }
  if (constant) return port.bound('text', constant, subject.nullable);
  const piece = (content: string): Operand => (content ? port.text(content) : quoted(''));
  const expr = pairs.reduce<Expr>(
    (result, [from, to]) => callOf('replace', [result, piece(from), piece(to)]),
    subject.expr,
  );
  return valueOf('text', expr, subject);
}

/** The last `width` digits of a whole number that is not negative, with zeros in front. */
export function zeroPadded(port: Port, number: Operand, width: number): Expr {
  const digits = port.engine.toText(
    port,
    valueOf('integer', sql`${number} % ${10 ** width} + ${10 ** width}`),
  );
  return port.engine.substring(digits, 2);
}

/** A subquery's source of the places in a text, and the column that holds them. */
export interface Places {
  readonly source: Expr;
  readonly place: Expr;
}

/**
 * Emulates a function that the engine lacks, by a subquery over the character positions of the
 * first argument.
 */
export function overCharacters<const Args extends readonly [Value, ...Value[]]>(
  port: Port,
  what: string,
  args: Args,
  write: (places: (alias: string) => Places, ...args: Args) => Expr,
): Expr {
  const { series } = port.engine;
  if (!series) throw port.lacks(what, 'Do it in the application.');
  if (args.some(({ expr }) => holds(expr, TIED_TO_BLOCK))) {
    throw port.lacks(
      `${what} around an aggregate, a window function or ROWNUM`,
      'Select that in an inline view, and apply it outside.',
    );
  }
  const overPlaces = (...named: Args): Expr => {
    const places = (name: string): Places => {
      const alias = `_${name}`;
      return {
        source: series(port.engine.length(named[0]), text(alias)),
        place: term([text(`${alias}._place`)]),
      };
    };
    return write(places, ...named);
  };
  // In MySQL's series, a subquery cannot read the outer row.
  return reuse(
    port,
    args,
    overPlaces,
    (each) => isRepeatable(each) && !(each === args[0] && holds(each.expr, Holds.subquery)),
  );
}

/** Builds a text out of what `change` gives for each character position of the first argument. */
export function mapCharacters<const Args extends readonly [Value, ...Value[]]>(
  port: Port,
  what: string,
  args: Args,
  change: (place: Expr, ...args: Args) => Expr,
): Expr {
  return overCharacters(port, what, args, (places, ...named) => {
    const each = places('character');
    return joinOverPlaces(port, each, change(each.place, ...named));
  });
}

/** Concatenates the values of `changed` over all the positions. */
export function joinOverPlaces(port: Port, { source, place }: Places, changed: Expr): Expr {
  const { engine } = port;
  // SQLite gathers the rows in the order of the series, and before 3.44 takes no ORDER BY here.
  const sort = engine.casesOnlyAscii ? [] : [text('order by'), place, text('asc')];
  const [name, argument] = engine.joinAll(changed, valueOf('text', quoted('')), sort);
  return sql`(select ${callOf(name, [argument])} from ${source})`;
}

const unguarded = new WeakMap<Expr, Expr>();

/** `nullif(expr, '')`, since Oracle has no empty text. */
export function textOrNull(port: Port, expr: Expr): Value {
  const own = port.engine.nullIfEmpty?.(port, nullable('text', expr));
  const value = nullable('text', own ?? sql`nullif(${expr}, '')`);
  unguarded.set(value.expr, expr);
  return value;
}

/**
 * Undoes `textOrNull`, for a reader to which empty text is as good as NULL. Some engines evaluate
 * the argument of NULLIF twice, so nesting them would take exponential time.
 */
export function textOrEmpty(value: Value): Value {
  return { ...value, expr: unguarded.get(value.expr) ?? value.expr };
}
