/** An answer from the gateway itself. The service is not called. */
export interface Reply {
  status: number;
  headers?: Readonly<Record<string, string>>;
  body?: string;
}

export function jsonReply(status: number, value: unknown, headers?: Reply['headers']): Reply {
  return {
    status,
    headers: { 'Content-Type': 'application/json; charset=utf-8', ...headers },
    body: JSON.stringify(value),
  };
}

export function messageReply(status: number, message: string, headers?: Reply['headers']): Reply {
  return jsonReply(status, { message }, headers);
}

export function redirectReply(location: string, status = 302): Reply {
  return { status, headers: { Location: location, 'Cache-Control': 'no-store' } };
}
