// Oracle's text functions, such as SUBSTR, INSTR, LPAD, TRIM and REPLACE.

import type { Expr } from '../../tree/nodes.js';
import { asBytes, asText, concatenateAsText } from '../convert.js';
import type { Side } from '../engine.js';
import { atLeast } from '../operations/numbers.js';
import { reuse } from '../operations/reuse.js';
import {
  emptyIfNull,
  mapCharacters,
  overCharacters,
  replaceEach,
  textOrEmpty,
  textOrNull,
} from '../operations/texts.js';
import type { Port } from '../port.js';
import { callOf, sql } from '../values/template.js';
import {
  folded,
  foldedStrictly,
  isNull,
  literalOf,
  nullable,
  valueOf,
  whole,
  type Value,
} from '../values/value.js';
import { raw, strict, type Definition, type Family } from './define.js';

function substr(port: Port, string: Value, start: Value, count?: Value): Value {
  const { engine } = port;
  const literal = literalOf(start);
  const length = count && atLeast(port, count, 0);
  const constant = foldedStrictly(
    'substr',
    [string, start, ...(count ? [count] : [])],
    (all, from, most = 'Infinity') => {
      const characters = [...all];
      const index =
        Number(from) < 0 ? characters.length + Number(from) : Math.max(Number(from) - 1, 0);
      return index < 0
        ? null
        : characters.slice(index, index + Math.max(Number(most), 0)).join('') || null;
    },
  );
  if (constant) return port.bound('text', constant, true);
  if (typeof literal === 'number' && literal >= 0) {
    return textOrNull(port, engine.substring(textOrEmpty(string), literal || 1, length));
  }
  // 0 counts as 1, a negative start counts from the end, and one before the first character is NULL.
  return textOrNull(
    port,
    reuse(port, [textOrEmpty(string), start], (all, from) => {
      const fromEnd = sql`${engine.length(all)} + ${from} + 1`;
      const first = sql`case when ${from} > 0 then ${from} when ${from} = 0 then 1 when ${fromEnd} > 0 then ${fromEnd} end`;
      return engine.substring(all, first, length);
    }),
  );
}

function instr(
  port: Port,
  string: Value,
  part: Value,
  start = whole(1),
  occurrence = whole(1),
): Expr {
  const { engine } = port;
  const literal = literalOf(start);
  if (literalOf(occurrence) === 1 && literal === 1) return engine.find(string, part);
  if (literalOf(occurrence) === 1 && typeof literal === 'number' && literal > 1) {
    const found = valueOf('integer', engine.find(engine.substring(string, start), part));
    return reuse(
      port,
      [found],
      (place) => sql`case when ${place} = 0 then 0 else ${place} + ${literal - 1} end`,
    );
  }
  if (literalOf(occurrence) === 1 && literal === -1 && engine.has.has('REVERSE')) {
    return reuse(port, [string, part], (all, wanted) => {
      const place = engine.find(sql`reverse(${all})`, sql`reverse(${wanted})`);
      return sql`case when ${place} = 0 then 0 else ${engine.length(all)} - ${engine.length(wanted)} - ${place} + 2 end`;
    });
  }
  // In general, finds the match that is the nth when the matches are counted from `start`.
  return overCharacters(
    port,
    'This INSTR',
    [string, part, start, occurrence],
    (places, all, wanted, from, nth) => {
      const [outer, inner] = [places('match'), places('passed')];
      const matches = (place: Expr): Expr =>
        sql`${engine.find(engine.substring(all, place, engine.length(wanted)), wanted)} = 1`;
      const isPassed = sql`(${from} > 0 and ${inner.place} between ${from} and ${outer.place}) or
      (${from} < 0 and ${inner.place} between ${outer.place} and ${engine.length(all)} + ${from} + 1)`;
      const passed = sql`(select count(*) from ${inner.source} where ${isPassed} and ${matches(inner.place)})`;
      const found = sql`(select coalesce(min(${outer.place}), 0) from ${outer.source} where ${matches(outer.place)} and ${passed} = ${nth})`;
      return sql`${found} + 0 * (${engine.length(all)} + ${engine.length(wanted)} + ${from} + ${nth})`;
    },
  );
}

function pad(name: 'lpad' | 'rpad'): Definition {
  return strict('text whole text?', 'text', (port, string, width, filler = port.text(' ')) => {
    const { engine } = port;
    if (engine.has.has('LPAD')) return textOrNull(port, callOf(name, [string, width, filler]));
    const write = (count: Value, all: Value): Expr => {
      const filling = engine.repeat(filler, count);
      if (name === 'rpad') return engine.substring(engine.concat([all, filling]), 1, count);
      const missing = atLeast(port, valueOf('integer', sql`${count} - ${engine.length(all)}`), 0);
      return engine.concat([
        engine.substring(filling, 1, missing),
        engine.substring(all, 1, count),
      ]);
    };
    return textOrNull(port, reuse(port, [atLeast(port, width, 0), string], write));
  });
}

export function trim(
  port: Port,
  sides: readonly Side[],
  string: Value,
  characters = port.text(' '),
): Value {
  const constant = foldedStrictly(`trim ${sides.join()}`, [string, characters], (all, set) => {
    const [kept, members] = [[...all], new Set(set)];
    while (sides.includes('trailing') && kept.length > 0 && members.has(kept.at(-1)!)) {
      kept.pop();
    }
    const first = sides.includes('leading') ? kept.findIndex((each) => !members.has(each)) : 0;
    return (first >= 0 && kept.slice(first).join('')) || null;
  });
  if (constant) return port.bound('text', constant, true);
  const write = (set: Value): Expr =>
    sides.reduce(
      (rest, side) => valueOf('text', port.engine.trim(port, side, rest, set)),
      textOrEmpty(string),
    ).expr;
  return textOrNull(port, sides.length > 1 ? reuse(port, [characters], write) : write(characters));
}

const MAX_GROWTH = 1_000_000;

/** REPLACE treats a NULL in its last two arguments as empty text. */
function replace(port: Port, ...given: Value[]): Value {
  const [string, from, to = port.nullOf('text')] = given.map((each) => asText(port, each)) as [
    Value,
    Value,
    Value?,
  ];
  if (isNull(string) || isNull(from)) return string;
  const constant = folded('replace', [string, from, to], (all, old, now) => {
    if (all === null || old === null) return all!;
    const [pieces, between] = [String(all).split(String(old)), String(now ?? '')];
    if ((pieces.length - 1) * (between.length - String(old).length) > MAX_GROWTH) {
      const message = `This REPLACE would add more than ${MAX_GROWTH} characters. Do it in the application.`;
      throw port.refusal('INVALID_VALUE', message);
    }
    return pieces.join(between) || null;
  });
  if (constant) return port.bound('text', constant, true);
  const within = (all: Value): Expr => callOf('replace', [all, emptyIfNull(from), emptyIfNull(to)]);
  return to.nullable
    ? textOrNull(port, within(textOrEmpty(string)))
    : valueOf('text', within(string), string);
}

function translate(port: Port, string: Value, from: Value, to: Value): Value {
  const { engine } = port;
  if (engine.has.has('TRANSLATE')) return textOrNull(port, callOf('translate', [string, from, to]));
  const [old, now] = [literalOf(from), literalOf(to)].map((each) =>
    typeof each === 'string' ? [...each] : undefined,
  );
  // Nested REPLACE calls do the same, if no later one would change what an earlier one wrote.
  if (
    old &&
    now &&
    old.length <= 30 &&
    new Set(old).size === old.length &&
    !now.some((each, index) => old.indexOf(each) > index)
  ) {
    return textOrNull(
      port,
      replaceEach(
        port,
        string,
        old.map((each, index) => [each, now[index] ?? '']),
      ).expr,
    );
  }
  return textOrNull(
    port,
    mapCharacters(port, 'TRANSLATE', [string, from, to], (place, all, keys, values) => {
      const character = engine.substring(all, place, 1);
      const index = engine.find(keys, character);
      return sql`case when ${index} = 0 then ${engine.concat([character, engine.substring(values, 1, 0)])} else ${engine.substring(values, index, 1)} end`;
    }),
  );
}

function reverse(port: Port, string: Value): Expr {
  if (port.engine.has.has('REVERSE')) return callOf('reverse', [string]);
  return mapCharacters(port, 'REVERSE', [string], (place, all) =>
    port.engine.substring(all, sql`${port.engine.length(all)} + 1 - ${place}`, 1),
  );
}

/** In a UTF-8 database, Oracle's number for a character is its bytes. */
function chr(port: Port, code: Value): Value | Expr {
  const { engine } = port;
  const constant = foldedStrictly('chr', [code], (number) => {
    const bytes = Number(number)
      .toString(16)
      .replace(/^(?=(?:..)*.$)/, '0')
      .replace(/../g, '%$&');
    try {
      return decodeURIComponent(bytes);
    } catch {
      throw port.refusal(
        'INVALID_VALUE',
        `${number} is no character in UTF-8. Write the character itself.`,
      );
    }
  });
  if (constant) return port.bound('text', constant, code.nullable);
  return reuse(port, [code], (number) => {
    const checked = sql`case when ${number} between 0 and 127 then ${number} else ${engine.fail('CHR of a column is ported only for ASCII', number)} end`;
    return sql`case when ${number} is not null then ${engine.character(engine.toInteger(checked))} end`;
  });
}

const asLob = (port: Port, value: Value): Value =>
  value.kind === 'bytes' ? value : asText(port, value);

function lengthOf(port: Port, value: Value): Value | Expr {
  const lob = asLob(port, value);
  if (lob.kind === 'bytes') return port.engine.byteLength(lob);
  const constant = foldedStrictly('length', [lob], (each) => [...each].length);
  return { ...valueOf('integer', port.engine.length(lob), lob), constant };
}

export const TEXT: Family = {
  concat: raw(2, Infinity, (port, ...parts) => concatenateAsText(port, parts)),
  length: strict('any', 'integer', lengthOf),
  lengthb: strict('any', 'integer', (port, value) => port.engine.byteLength(asLob(port, value))),
  substr: strict('text whole whole?', 'text', substr),
  instr: strict('text text whole? whole?', 'integer', instr),
  lpad: pad('lpad'),
  rpad: pad('rpad'),
  ltrim: strict('text text?', 'text', (port, ...args) =>
    trim(port, ['leading'], args[0]!, args[1]),
  ),
  rtrim: strict('text text?', 'text', (port, ...args) =>
    trim(port, ['trailing'], args[0]!, args[1]),
  ),
  replace: raw(2, 3, replace),
  translate: strict('text text text', 'text', translate),
  reverse: strict('text', 'text', reverse),
  chr: strict('number', 'text', chr),
  ascii: strict('text', 'integer', (port, string) => port.engine.code(port, string)),
  sys_guid: raw(0, 0, (port) => ({ ...valueOf('text', port.engine.uniqueId()), isHex: true })),
  hextoraw: strict('text', 'bytes', asBytes),
  // Scripts that load a table's first rows use CAST_TO_RAW to fill a BLOB.
  'utl_raw.cast_to_raw': strict('text', 'bytes', (port, string) => {
    const inHex = (content: string): string => new TextEncoder().encode(content).toHex();
    const digits = foldedStrictly('utf8', [string], inHex);
    if (digits) return port.engine.fromHex(port.bound('text', digits, string.nullable));
    throw port.lacks(
      "UTL_RAW.CAST_TO_RAW of a row's value",
      'Convert the text in the application.',
    );
  }),
  rawtohex: strict('any', 'text', (port, value) => {
    if (value.isHex) return value;
    if (value.kind === 'bytes' || value.kind === 'unknown') return port.engine.toHex(value);
    throw port.refusal(
      'UNSUPPORTED_SYNTAX',
      'RAWTOHEX is ported only of bytes and of SYS_GUID(). Convert the text in the application.',
    );
  }),
  'dbms_lob.getlength': strict('any', 'integer', lengthOf),
  'dbms_lob.substr': strict(
    'any whole? whole?',
    'text',
    (port, value, count = whole(32_767), start = whole(1)) => {
      const lob = asLob(port, value);
      const first = sql`nullif(${atLeast(port, start, 0)}, 0)`;
      const part = port.engine.substring(lob, first, atLeast(port, count, 0));
      if (lob.kind === 'text') return textOrNull(port, part);
      return nullable('bytes', sql`nullif(${part}, ${port.engine.substring(lob, 1, 0)})`);
    },
  ),
  'dbms_lob.instr': strict('text text whole? whole?', 'integer', instr),
};
