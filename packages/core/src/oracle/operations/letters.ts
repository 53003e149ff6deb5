// Letter case on an engine whose own UPPER and LOWER change only ASCII, where changing the other
// letters of a row is slow. A comparison with a constant changes the constant instead, into what the
// engine's function gives for each text that would match. An index on `upper(name)` then serves.
//
//     UPPER(name) = 'RENÉ'   becomes   upper(name) in ('RENÉ', 'RENé')

import { group, operation } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import type { Port } from '../port.js';
import { sql } from '../values/template.js';
import { folded, foldedStrictly, type Value } from '../values/value.js';
import { GLOB_SIGNS, replaceEach } from './texts.js';

export type Case = 'upper' | 'lower';

/** Oracle maps one character to one character, so UPPER leaves ß as it is. */
export function inCase(name: Case, content: string): string {
  return content.replace(/[^]/gu, (character) => {
    const changed = name === 'upper' ? character.toUpperCase() : character.toLowerCase();
    return changed.length === character.length ? changed : character;
  });
}

/** The first and the last character of the alphabets from Latin to Armenian, and of their extensions. */
const ALPHABETS = [
  [0xc0, 0x58f],
  [0x1e00, 0x1fff],
  [0x2160, 0x217f],
  [0xff21, 0xff5a],
] as const;

/** A GLOB pattern for text that has a character of those alphabets. */
export const HAS_OTHER_LETTER = `*[${ALPHABETS.map((ends) => ends.map((code) => String.fromCharCode(code)).join('-')).join('')}]*`;

const letters = new Map<Case, string>();

/** The characters beyond ASCII that change. */
export function lettersFor(name: Case): string {
  return letters.getOrInsertComputed(name, () => {
    const all = ALPHABETS.flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index)),
    );
    return all.filter((each) => inCase(name, each) !== each).join('');
  });
}

const origins = new Map<Case, Map<string, string>>();

/** What the engine's function may give where Oracle's gives this character. It is never empty. */
function standInsFor(name: Case, character: string): string {
  const standIns = origins.getOrInsertComputed(name, () => {
    // No text matches a letter of the wrong case, just as none matches such a letter of ASCII.
    const known = new Map(
      [...lettersFor(name)].map((each) => [each, name === 'upper' ? 'a' : 'A']),
    );
    for (const letter of lettersFor(name)) {
      const changed = inCase(name, letter);
      known.set(changed, (known.get(changed) ?? changed) + letter);
    }
    return known;
  });
  return standIns.get(character) ?? character;
}

/** A call of UPPER or LOWER, and the engine's own function of the same text. */
interface CaseCall {
  readonly name: Case;
  readonly native: Expr;
}

const calls = new WeakMap<Expr, CaseCall>();

export function noteCaseCall(exact: Expr, call: CaseCall): Expr {
  calls.set(exact, call);
  return exact;
}

/** A longer constant could make a pattern that is too long for SQLite. */
const MAX_LENGTH = 4000;
/** With more spellings than this, an equality is tested by GLOB, which no index serves. */
const MAX_SPELLINGS = 64;
const MAX_LIST = 1000;

/** The call behind `value`, if the constants that it is compared with can be changed in its place. */
function callFor(port: Port, value: Value, constants: readonly Value[]): CaseCall | undefined {
  const call = calls.get(value.expr);
  if (!call || constants.some(({ kind }) => kind !== 'text')) return undefined;
  const areShort = folded('short', constants, (...all) =>
    all.every((each) => String(each).length <= MAX_LENGTH),
  );
  return areShort && port.assume(areShort) ? call : undefined;
}

function derived(port: Port, key: string, from: Value, compute: (given: string) => string): Value {
  const constant = foldedStrictly(key, [from], compute)!;
  const isPlain = constant.isLiteral && !from.nullable;
  return isPlain ? port.text(String(constant.of([]))) : port.bound('text', constant, from.nullable);
}

function globOf(port: Port, { name, native }: CaseCall, pattern: Value): Expr {
  const widened = derived(port, `${name} glob`, pattern, (given) =>
    given.replace(/[^]/gu, (character) => {
      const all = standInsFor(name, character);
      return all.length > character.length ? `[${all}]` : all;
    }),
  );
  return sql`${native} glob ${widened}`;
}

/** `value GLOB pattern`, if the value is such a call and the pattern a constant. */
export function caseCallMatches(port: Port, value: Value, pattern: Value): Expr | undefined {
  const call = callFor(port, value, [pattern]);
  return call && globOf(port, call, pattern);
}

/** `value IN (members)`, if the value is such a call and the members are constants. */
export function caseCallIn(port: Port, value: Value, members: readonly Value[]): Expr | undefined {
  const call = callFor(port, value, members);
  if (!call) return undefined;
  const choicesIn = (given: string): string[][] =>
    [...given].map((character) => [...standInsFor(call.name, character)]);
  // The list's length is rounded up to a power of two, so that few plans serve all values.
  const needed = folded(`${call.name} spellings`, members, (...all) => {
    const counts = all.map((each) =>
      choicesIn(String(each ?? '')).reduce((count, { length }) => count * length, 1),
    );
    return Math.min(2 ** Math.ceil(Math.log2(Math.max(...counts))), 2 * MAX_SPELLINGS);
  })!;
  const count = Number(port.assume(needed));
  if (count > MAX_SPELLINGS || (count > 1 && count * members.length > MAX_LIST)) {
    return members[1] ? undefined : globOf(port, call, replaceEach(port, members[0]!, GLOB_SIGNS));
  }
  const spelling = (member: Value, index: number): Value =>
    derived(port, `${call.name} spelling ${index}`, member, (given) => {
      let rest = index;
      const chosen = choicesIn(given).map((choices) => {
        const choice = choices[rest % choices.length];
        rest = Math.floor(rest / choices.length);
        return choice;
      });
      return chosen.join('');
    });
  const all = members.flatMap((member) =>
    Array.from({ length: count }, (_, index) => spelling(member, index).expr),
  );
  return all[1]
    ? operation('in', [call.native, group(all)])
    : operation('=', [call.native, all[0]!]);
}
