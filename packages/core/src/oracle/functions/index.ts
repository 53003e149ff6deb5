// All of Oracle's scalar functions by name: those that are ported, and those that are refused.

import { words } from '../../read/keywords.js';
import { BYTE_POSITIONS } from './byte-positions.js';
import { CONVERSIONS } from './conversions.js';
import { DATES } from './dates.js';
import type { Definition } from './define.js';
import { INTERVALS } from './intervals.js';
import { LETTER_CASE } from './letter-case.js';
import { NULLS } from './nulls.js';
import { NUMBERS } from './numbers.js';
import { REGEXPS } from './regexps.js';
import { SESSION } from './session.js';
import { TEXT } from './text.js';

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  [
    NULLS,
    NUMBERS,
    TEXT,
    LETTER_CASE,
    REGEXPS,
    DATES,
    CONVERSIONS,
    INTERVALS,
    BYTE_POSITIONS,
    SESSION,
  ].flatMap((family) => Object.entries(family)),
);

/**
 * The other functions of the SQL Language Reference for Oracle 23. They are refused and not passed
 * through, since an engine may have a different function by the same name.
 */
const NOT_PORTED = words(`
  asciistr bfilename bin_to_num boolean_and_agg boolean_or_agg cardinality catsearch checksum
  collation collect compose contains convert corr cosh cosine_distance covar_pop covar_samp
  cube_table cursor cv dataobj_to_mat_partition dataobj_to_partition dbtimezone decompose depth
  deref dump equals_path every existsnode extractvalue from_tz from_vector fuzzy_match
  inner_product instr2 instr4 instrc is_uuid iteration_number json kurtosis_pop kurtosis_samp
  l1_distance l2_distance length2 length4 lengthc make_ref nanvl nchr new_time nlssort ora_rowscn
  path phonic_encode powermultiset powermultiset_by_cardinality presentnnv presentv previous
  raw_to_uuid rawtonhex ref reftohex remainder round_ties_to_even rowidtonchar scn_to_timestamp
  score set shard_chunk_id sinh skewness_pop skewness_samp soundex standard_hash substr2 substr4
  substrc table tanh timestamp_to_scn to_approx_count_distinct to_approx_percentile
  to_binary_double to_binary_float to_blob to_boolean to_lob to_multi_byte to_single_byte
  to_utc_timestamp_tz to_vector treat tz_offset uid under_path unistr updatexml uuid uuid_to_raw
  value vector vsize width_bucket`);
const NOT_PORTED_FAMILIES =
  /^(?:(?:dbms|utl|apex|owa|sdo|ctx)_\w+\.|(?:xml|json_|nls_|ora_|sys_|regr_|stats_|approx_|corr_|bit_|bitmap_|prediction|vector_)|(?:cluster|feature)_(?:compare|details|distance|id|probability|set|value)$|con_\w+_to_|domain_(?:check|check_type|display|name|order)$)/;

export function isUnportedBuiltIn(name: string): boolean {
  return !FUNCTIONS.has(name) && (NOT_PORTED.has(name) || NOT_PORTED_FAMILIES.test(name));
}
