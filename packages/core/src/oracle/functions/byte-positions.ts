// SUBSTRB and INSTRB, which count the bytes of text in UTF-8.

import type { Expr } from '../../tree/nodes.js';
import { atLeast } from '../operations/numbers.js';
import { reuse } from '../operations/reuse.js';
import { joinOverPlaces, overCharacters } from '../operations/texts.js';
import type { Port } from '../port.js';
import { quoted, sql, type Operand } from '../values/template.js';
import { literalOf, nullable, valueOf, whole, type Value } from '../values/value.js';
import { strict, type Family } from './define.js';
import { TEXT } from './text.js';

/** How many bytes the first characters of the text have. */
function bytesIn({ engine }: Port, text: Value, count: Operand): Expr {
  return engine.byteLength(valueOf('text', engine.substring(text, 1, count)));
}

/**
 * A byte's position, counted from the start. A negative position counts from the end, and gives 0
 * or less if it lies before the first byte.
 */
function fromStart({ engine }: Port, text: Value, position: Value): Expr {
  return sql`case when ${position} < 0 then ${engine.byteLength(text)} + ${position} + 1 when ${position} = 0 then 1 else ${position} end`;
}

/** SUBSTRB. What is left of a character that it cuts becomes blanks, one for each of its bytes. */
function substrb(port: Port, string: Value, start: Value, count = whole(2 ** 20)): Value {
  const { engine } = port;
  const expr = overCharacters(
    port,
    'SUBSTRB',
    [string, start, count],
    (places, all, from, most) => {
      const each = places('character');
      const first = fromStart(port, all, from);
      const [before, after] = [
        bytesIn(port, all, sql`${each.place} - 1`),
        bytesIn(port, all, each.place),
      ];
      const kept = sql`${engine.greatest('least', [after, sql`${first} + ${most} - 1`], port)} - ${engine.greatest('greatest', [before, sql`${first} - 1`], port)}`;
      const piece = sql`case when ${kept} = ${after} - ${before} then ${engine.substring(all, each.place, 1)}
      when ${kept} > 0 then ${engine.repeat(quoted(' '), kept)} end`;
      const plain = TEXT.substr!.write(port, all, from, most);
      return sql`case when ${engine.length(all)} = ${engine.byteLength(all)} then ${plain}
      when ${first} > 0 and ${most} > 0 then ${joinOverPlaces(port, each, piece)} end`;
    },
  );
  return nullable('text', expr);
}

/** INSTRB searches as INSTR does, from the character at the byte `start`. */
function instrb(port: Port, string: Value, part: Value, start = whole(1), nth = whole(1)): Expr {
  const { engine } = port;
  const search = (all: Value, from: Value): Expr =>
    reuse(port, [TEXT.instr!.write(port, all, part, from, nth)], (place) => {
      const found = sql`${bytesIn(port, all, sql`${atLeast(port, place, 1)} - 1`)} + 1`;
      return sql`case when ${place} = 0 then 0 when ${place} > 0 then ${found} end`;
    });
  if (Math.abs(Number(literalOf(start))) === 1) {
    return reuse(port, [string], (all) => search(all, start));
  }
  return overCharacters(port, 'This INSTRB', [string, start], (places, all, from) => {
    const { source, place } = places('byte');
    const limit = sql`${fromStart(port, all, from)} - case when ${from} < 0 then 0 else 1 end`;
    const passed = sql`(select count(*) from ${source} where ${bytesIn(port, all, sql`${place} - 1`)} < ${limit})`;
    const offset = sql`case when ${from} < 0 then -1 - ${engine.length(all)} else 1 end`;
    const character = engine.toInteger(sql`(${passed} + ${offset}) * abs(sign(${from}))`);
    return search(all, nullable('integer', character));
  });
}

export const BYTE_POSITIONS: Family = {
  substrb: strict('text whole whole?', 'text', substrb),
  instrb: strict('text text whole? whole?', 'integer', instrb),
};
