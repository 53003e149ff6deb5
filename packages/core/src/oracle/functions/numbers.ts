// Oracle's number functions. ROUND and TRUNC are in `dates.ts`, since they also take dates.

import { scalarCall } from '../../tree/build.js';
import type { Expr } from '../../tree/nodes.js';
import { calculate, rounded } from '../operations/numbers.js';
import { reuse } from '../operations/reuse.js';
import { asNumber } from '../operations/to-number.js';
import type { Port } from '../port.js';
import { callOf, cast, chain, meaning, sql, type Operand } from '../values/template.js';
import { literalOf, valueOf, whole, widest, type Value } from '../values/value.js';
import { raw, strict, type Definition, type Family } from './define.js';

const named = (port: Port, name: string): string => port.engine.renamed?.[name] ?? name;

/** Casts an argument to a decimal. Otherwise PostgreSQL would work in floats, and SQL Server in integers. */
const exact = (port: Port, number: Value): Value =>
  port.engine.infersTypes
    ? number
    : valueOf('decimal', cast(number, port.engine.bindType('decimal', true)!), number);

/** Defines a function that every engine has, with Oracle's meaning wherever Oracle has a result. */
function common(name: string, takes = 'number'): Definition {
  return strict(takes, 'float', (port, ...args) => ({
    ...valueOf(
      'float',
      callOf(
        named(port, name),
        args.map((each) => exact(port, each)),
      ),
    ),
    nullable: true,
  }));
}

function toWhole(name: 'ceil' | 'floor'): Definition {
  return strict('number', 'integer', (port, number) => {
    if (number.kind === 'integer') return number;
    const toward = (value: Operand): Expr => callOf(named(port, name), [value]);
    const spelled = port.engine.toWhole?.(port, number, toward) ?? toward(exact(port, number));
    return meaning(scalarCall(name, number.expr), spelled);
  });
}

function mod(port: Port, dividend: Value, divisor: Value): Value {
  const { engine } = port;
  // MOD(n, 0) is n.
  const spelled = literalOf(divisor)
    ? engine.remainder(dividend, divisor, port)
    : reuse(port, [dividend, divisor], (a, b) => {
        const nonZero = { ...b, constant: undefined, expr: sql`nullif(${b}, 0)` };
        return sql`case when ${b} = 0 then ${a} else ${engine.remainder(a, nonZero, port)} end`;
      });
  const expr = meaning(scalarCall('mod', dividend.expr, divisor.expr), spelled);
  return valueOf(widest([dividend, divisor]), expr, dividend, divisor);
}

/** Some engines raise only floats, so a small power of a fraction is multiplied out. */
function power(port: Port, base: Value, exponent: Value): Value {
  const count = Number(literalOf(exponent));
  if (base.kind !== 'decimal' || ![2, 3, 4].includes(count)) {
    return common('power', 'number number').write(port, base, exponent);
  }
  const product = reuse(port, [base], (factor) => chain('*', Array(count).fill(factor)));
  return valueOf('decimal', product, base);
}

export const NUMBERS: Family = {
  abs: strict('number', 'decimal', (_, number) =>
    valueOf(number.kind, callOf('abs', [number]), number),
  ),
  sign: strict('number', 'integer', (port, number) =>
    port.engine.toInteger(callOf('sign', [number])),
  ),
  ceil: toWhole('ceil'),
  floor: toWhole('floor'),
  mod: strict('number number', 'decimal', mod),
  bitand: strict('number number', 'integer', (port, ...args) => {
    const [a, b] = args.map((each) =>
      cast(rounded(port, 'trunc', each), port.engine.bindType('integer', true)!),
    );
    return cast(sql`${a!} & ${b!}`, port.engine.bindType('integer', true)!);
  }),
  power: strict('number number', 'float', power),
  atan2: common('atan2', 'number number'),
  log: strict('number number', 'float', (port, ...args) => {
    const [base, number] = args.map((each) => NUMBERS.ln!.write(port, each));
    return calculate(port, [number!, base!], ['/']);
  }),
  ...Object.fromEntries(
    'sqrt exp ln sin cos tan asin acos atan'.split(' ').map((name) => [name, common(name)]),
  ),
  'dbms_random.value': raw(0, 2, (port, ...range) => {
    const fraction = valueOf('float', port.engine.random());
    if (range.length < 2) return fraction;
    const [low, high] = range.map((each) => asNumber(port, each));
    const expr = reuse(
      port,
      [low!],
      (start) => sql`${start} + (${high!} - ${start}) * ${fraction}`,
    );
    return valueOf('float', expr, low!, high!);
  }),
  'dbms_random.random': raw(0, 0, (port) =>
    rounded(
      port,
      'trunc',
      valueOf('float', sql`(${port.engine.random()} - 0.5) * 4294967296`),
      whole(0),
    ),
  ),
};
