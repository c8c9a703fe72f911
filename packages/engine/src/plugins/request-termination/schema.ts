import { checks, field, type Rule, type ValuesOf } from '../../schema/index.ts';

export const terminationFields = {
  status_code: field.integer({ default: 503, min: 200, max: 599, help: 'The status to answer with.' }),
  message: field.string({ help: 'Sent as JSON. Unset, a message that suits the status.' }),
  body: field.string({ multiline: true, help: 'Sent as it is, in place of a message.' }),
  content_type: field.string({ check: checks.headerValue, help: "The body's type. Unset, JSON." }),
  trigger: field.string({ help: 'Answer only requests that have a header or query parameter of this name.' }),
  echo: field.boolean({
    default: false,
    help: 'For debugging: answer with a copy of the request, cookies included, and of its route and service.',
  }),
};

export type TerminationConfig = ValuesOf<typeof terminationFields>;

export const oneAnswerOnly: Rule<TerminationConfig> = ({ message, body, content_type, echo }) => {
  if (body === null)
    return content_type === null ? undefined : { path: ['content_type'], message: 'requires a body' };
  if (message !== null) return { path: ['message'], message: 'cannot be used with a body' };
  return echo ? { path: ['echo'], message: 'cannot be used with a body' } : undefined;
};
