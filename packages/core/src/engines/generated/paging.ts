// The engines that have a `paging.ts`. `npm run engines` writes this file.

import { cockroachdbPaging as cockroachdb } from '../cockroachdb/paging.js';
import { mariadbPaging as mariadb } from '../mariadb/paging.js';
import { mssqlPaging as mssql } from '../mssql/paging.js';
import { mysqlPaging as mysql } from '../mysql/paging.js';
import { oraclePaging as oracle } from '../oracle/paging.js';
import { postgresPaging as postgres } from '../postgres/paging.js';
import { redshiftPaging as redshift } from '../redshift/paging.js';
import { sqlitePaging as sqlite } from '../sqlite/paging.js';

export const PAGING = {
  cockroachdb,
  mariadb,
  mssql,
  mysql,
  oracle,
  postgres,
  redshift,
  sqlite,
};
