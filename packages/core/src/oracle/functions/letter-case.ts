// UPPER, LOWER and INITCAP, also on an engine whose own functions change only ASCII.

import { holds } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import {
  HAS_OTHER_LETTER,
  inCase,
  lettersFor,
  noteCaseCall,
  type Case,
} from '../operations/letters.js';
import { reuse, TIED_TO_BLOCK } from '../operations/reuse.js';
import { mapCharacters, textOrEmpty, textOrNull } from '../operations/texts.js';
import type { Port } from '../port.js';
import { callOf, quoted, sql, type Operand } from '../values/template.js';
import { foldedStrictly, literal, type Value } from '../values/value.js';
import { strict, type Definition, type Family } from './define.js';

/** One character's other case. */
function changeCharacter(port: Port, name: Case, character: Operand): Expr {
  const { engine } = port;
  if (!engine.casesOnlyAscii) return callOf(name, [character]);
  const [from, to] = [lettersFor(name), inCase(name, lettersFor(name))].map((each) =>
    port.bound('text', { ...literal(each), key: `letters ${each.slice(0, 3)} ${name}` }, false),
  );
  // Searching the letters is slow, so a character of ASCII is not looked for.
  const place = sql`case when ${character} > '~' then nullif(${engine.find(from!, character)}, 0) end`;
  return sql`coalesce(${engine.substring(to!, place, 1)}, ${callOf(name, [character])})`;
}

function changeCase(name: Case): Definition {
  return strict('text', 'text', (port, string) => {
    const { engine } = port;
    const constant = foldedStrictly(name, [string], (content) => inCase(name, content));
    if (constant) return port.bound('text', constant, string.nullable);
    if (!engine.casesOnlyAscii) {
      // One test for empty text serves a whole nest of calls, as in `TRIM(UPPER(TRIM(name)))`.
      const { expr } = textOrEmpty(string);
      return expr === string.expr ? callOf(name, [expr]) : textOrNull(port, callOf(name, [expr]));
    }
    const beyondAscii = (all: Value): Expr =>
      holds(all.expr, TIED_TO_BLOCK)
        ? engine.fail(
            `${name.toUpperCase()} of an aggregate is ported only for ASCII; apply it outside an inline view`,
            all,
          )
        : mapCharacters(port, name, [all], (place, named) =>
            changeCharacter(port, name, engine.substring(named, place, 1)),
          );
    // The lengths differ for any text beyond ASCII, and are quicker to test than its letters.
    const exact = reuse(
      port,
      [string],
      (all) =>
        sql`case when ${engine.length(all)} < ${engine.byteLength(all)} and ${all} glob ${quoted(HAS_OTHER_LETTER)}
          then ${beyondAscii(all)} else ${callOf(name, [all])} end`,
    );
    return noteCaseCall(exact, { name, native: callOf(name, [string]) });
  });
}

/** A word starts after anything that is neither a letter nor a digit. */
function initcap(port: Port, string: Value): Expr {
  const { engine } = port;
  if (engine.has.has('INITCAP')) return callOf('initcap', [string]);
  return mapCharacters(port, 'INITCAP', [string], (place, all) => {
    const character = engine.substring(all, place, 1);
    const before = engine.substring(engine.concat([quoted(' '), all]), place, 1);
    const [upper, lower] = [
      changeCharacter(port, 'upper', before),
      changeCharacter(port, 'lower', before),
    ];
    const isInWord = sql`${engine.find(upper, lower)} = 0 or ${engine.find(quoted('0123456789ß'), before)} > 0`;
    return sql`case when ${isInWord} then ${changeCharacter(port, 'lower', character)} else ${changeCharacter(port, 'upper', character)} end`;
  });
}

export const LETTER_CASE: Family = {
  upper: changeCase('upper'),
  lower: changeCase('lower'),
  initcap: strict('text', 'text', initcap),
};
