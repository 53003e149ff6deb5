// Ports `DEFAULT ... ON CONVERSION ERROR` and VALIDATE_CONVERSION. Both run an ordinary conversion
// in a lenient context, where it gives NULL for text that it cannot convert.

import { isText, sequence } from '../../tree/build.js';
import { choose } from '../../tree/conditions.js';
import type { Call } from '../../tree/nodes.js';
import { testable } from '../convert.js';
import { castTo } from '../functions/conversions.js';
import { NULLS } from '../functions/nulls.js';
import { reuse } from '../operations/reuse.js';
import type { Port } from '../port.js';
import { argumentsOf, partsOf, splitAt, wordsOf } from '../read/parts.js';
import type { Scope } from '../resolve/scope.js';
import { caseWhen, sql } from '../values/template.js';
import { isNull, nullable, valueOf, type Value } from '../values/value.js';
import { callByName } from './calls.js';
import { portValue } from './values.js';

export function hasDefault(written: Call): boolean {
  return partsOf(argumentsOf(written)[0] ?? written).some((part) => isText(part, 'default'));
}

/** The value, the type after AS, the default and the other arguments of a conversion. */
function readConversion(
  written: Call,
  scope: Scope,
): { value: Value; type: string; otherwise?: Value; rest: Value[] } {
  const [first, ...rest] = argumentsOf(written);
  const parts = partsOf(first ?? written);
  // CAST has the clause before AS.
  const at = parts.findIndex((part) => isText(part, 'default'));
  const [operand, type = []] = splitAt('as', at < 0 ? parts : parts.toSpliced(at, 2));
  return {
    value: portValue(sequence(operand!), scope),
    type: wordsOf(type),
    otherwise: at < 0 ? undefined : portValue(parts[at + 1]!, scope),
    rest: rest.map((each) => portValue(each, scope)),
  };
}

const CONVERTS = /^(?:cast|to_(?:number|date|timestamp|dsinterval|yminterval))$/;

/** Ports a conversion with a DEFAULT, which stands in for invalid text and not for NULL. */
export function portWithDefault(written: Call, scope: Scope): Value {
  const { port } = scope;
  const name = written.name.word;
  if (!CONVERTS.test(name)) {
    throw port.refusal(
      'UNSUPPORTED_SYNTAX',
      `${name.toUpperCase()} with a DEFAULT is not ported. Test the text with CASE first.`,
    );
  }
  const { value, type, otherwise, rest } = readConversion(written, scope);
  const convert = (within: Port, given: Value): Value =>
    name === 'cast'
      ? castTo(within, given, type, ...rest)
      : callByName(name, [given, ...rest], within);
  const fallback = convert(port, otherwise!);
  let kind = fallback.kind;
  const expr = reuse(port, [value], (named) => {
    const attempt = convert(port.with({ isLenient: true }), named);
    const either = NULLS.coalesce!.write(port, attempt, fallback);
    kind = either.kind;
    return named.nullable && !isNull(fallback)
      ? caseWhen(sql`${testable(port, named)} is not null`, either)
      : either.expr;
  });
  return { ...nullable(kind, expr), precision: fallback.precision };
}

/** 1 if the value is NULL or can be converted, and 0 if not. */
export function portValidateConversion(written: Call, scope: Scope): Value {
  const { port } = scope;
  const { value, type, rest } = readConversion(written, scope);
  const expr = reuse(port, [value], (named) => {
    const attempt = castTo(port.with({ isLenient: true }), named, type, ...rest);
    return choose(sql`${testable(port, named)} is null or ${attempt} is not null`, 1, 0);
  });
  return valueOf('integer', expr);
}
