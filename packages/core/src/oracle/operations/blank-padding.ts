// Oracle pads a CHAR with blanks as it stores it, and ignores those blanks when it compares the CHAR
// with another, or with a literal.

import { declaredType } from '../marks.js';
import type { Port } from '../port.js';
import { isBlankPadded, type OracleType } from '../types.js';
import { quoted, sql } from '../values/template.js';
import { foldedStrictly, literalOf, valueOf, type Value } from '../values/value.js';
import { reuse } from './reuse.js';

export function lengthIn({ countsBytes }: OracleType, content: string): number {
  return countsBytes ? new TextEncoder().encode(content).length : [...content].length;
}

function paddedText(type: OracleType, content: string): string {
  return content + ' '.repeat(Math.max(type.length! - lengthIn(type, content), 0));
}

/** Pads text to the length of a CHAR. What is too long stays so, for the column to reject. */
export function padded(port: Port, value: Value, type: OracleType): Value {
  const { engine } = port;
  const constant = foldedStrictly(`pad ${type.length} ${type.countsBytes}`, [value], (content) =>
    paddedText(type, content),
  );
  if (constant?.isLiteral) return port.text(String(constant.of([]) ?? ''));
  if (constant) return port.bound('text', constant, value.nullable);
  const expr = reuse(port, [value], (own) => {
    const length = type.countsBytes ? engine.byteLength(own) : engine.length(own);
    return engine.concat([own, engine.repeat(quoted(' '), sql`${type.length!} - ${length}`)]);
  });
  return valueOf('text', expr, value);
}

/** A literal is a CHAR too. */
export function isAnyChar(value: Value): boolean {
  return !!value.isChar || (value.kind === 'text' && !!value.constant?.isLiteral);
}

/** Makes values that are compared with the first one alike in their trailing blanks, where Oracle ignores those. */
export function blankPadded(port: Port, values: readonly Value[]): readonly Value[] {
  if (!values.some(({ isChar }) => isChar) || !isAnyChar(values[0]!)) return values;
  const typeOf = ({ isChar, origin }: Value): OracleType | undefined => {
    const type = declaredType(origin?.column);
    return isChar && isBlankPadded(type) ? type : undefined;
  };
  const trimmed = (each: Value): Value =>
    each.constant?.isLiteral
      ? port.text(String(literalOf(each) ?? '').replace(/(?<=[^ ]) +$/, ''))
      : valueOf('text', port.engine.trim(port, 'trailing', each, port.text(' ')), each);
  const [type, other] = new Set(values.flatMap((each) => typeOf(each) ?? []));
  // A column stays bare, so that its index serves.
  if (type && !other) {
    return values.map((each) =>
      isAnyChar(each) && !typeOf(each) ? padded(port, trimmed(each), type) : each,
    );
  }
  if (!values.every((each) => isAnyChar(each) || each.kind === 'null')) return values;
  return values.map((each) =>
    each.kind === 'text'
      ? valueOf('text', port.engine.trim(port, 'trailing', each, port.text(' ')), each)
      : each,
  );
}
