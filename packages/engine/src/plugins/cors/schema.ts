import { checks, field, type ValuesOf } from '../../schema/index.ts';
import { originEntry } from './origins.ts';

const METHODS = ['GET', 'HEAD', 'PUT', 'PATCH', 'POST', 'DELETE', 'OPTIONS', 'TRACE', 'CONNECT'] as const;

const headerNames = (help: string) =>
  field.array(field.string({ check: checks.headerName }), { commaSeparated: true, help });

export const corsFields = {
  origins: field.array(field.string({ check: originEntry }), {
    help: 'The origins whose pages may call, each written out or as a regex. Unset or *, all may.',
  }),
  methods: field.array(field.choice(METHODS), { default: METHODS, help: 'The methods that pages may use.' }),
  headers: headerNames('The request headers that pages may send. Unset, whichever they ask for.'),
  exposed_headers: headerNames('The response headers that pages may read.'),
  credentials: field.boolean({
    default: false,
    help: "Let pages call with the user's cookies. Name the origins if you do.",
  }),
  max_age: field.integer({
    min: -1,
    help: 'Seconds for which a browser may keep the answer to a preflight.',
  }),
  preflight_continue: field.boolean({
    default: false,
    help: 'Leave preflights to the other plugins and the service.',
  }),
  private_network: field.boolean({ default: false, help: 'Let public pages call this private network.' }),
  allow_origin_absent: field.boolean({
    default: true,
    help: 'Send the headers even when a request has no Origin.',
  }),
};

export type CorsConfig = ValuesOf<typeof corsFields>;
