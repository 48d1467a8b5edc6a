export class ApiError extends Error {
  /** `status` is 0 when no reply came. */
  constructor(readonly status: number, message: string, readonly reply?: any) {
    super(message);
  }

  get worthRetrying() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

export const UNREACHABLE = "The server cannot be reached";

export function errorFrom(status: number, reply: any): ApiError {
  const message: string = reply?.message ?? reply?.error?.message ?? reply?.error ?? `The server answered with status ${status}`;
  return new ApiError(status, message[0].toUpperCase() + message.slice(1), reply);
}

export async function api<T = any>(method: string, url: string, body?: unknown, init: RequestInit = {}): Promise<T> {
  return (await exchange<T>(method, url, body, init)).reply;
}

/** For a caller that needs the reply's headers too. */
export async function exchange<T>(method: string, url: string, body?: unknown, init: RequestInit = {}): Promise<{ reply: T; headers: Headers }> {
  let response: Response, text: string;
  try {
    response = await fetch(url, {
      method,
      headers: { Accept: "application/json", "Content-Type": "application/json" },
      body: body === undefined ? undefined : JSON.stringify(body, wellFormed),
      signal: AbortSignal.timeout(60_000),
      ...init,
    });
    text = await response.text();
  } catch {
    throw new ApiError(0, UNREACHABLE);
  }
  const reply = parse(text);
  if (!response.ok) throw errorFrom(response.status, reply);
  if (text && reply === undefined) throw new ApiError(0, UNREACHABLE); // A hotel's login page, say.
  return { reply, headers: response.headers };
}

/** Integers too big for JavaScript pass through as they were written, where the browser can do that. */
export function parse(text: string): any {
  const raw = (JSON as any).rawJSON;
  const exact = (_: string, value: unknown, context?: { source: string }) =>
    typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER ? raw(context!.source) : value;
  try {
    return JSON.parse(text, raw && /\d{16}/.test(text) ? exact : undefined);
  } catch {
    return undefined;
  }
}

/** The server refuses NUL and half a surrogate pair, which a paste can bring in unseen. */
const wellFormed = (_: string, value: unknown) => (typeof value === "string" ? value.replace(/[\0\p{Cs}]/gu, "\ufffd") : value);

/** The JSON that a template put in the page under this id. */
export const embedded = <T>(id: string): T => parse(document.getElementById(id)!.textContent!);
