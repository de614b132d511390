// For the type checker only: what the console reads of docs/api.md, and the types that its modules share.

declare namespace Api {
  interface List<T> {
    items: T[];
    next: string | null;
  }

  interface Overview {
    node: string;
    version: string;
    mode: "ims" | "standalone";
    domain: string;
    time: string;
    started: string;
    draining: boolean;
    store_up: boolean;
    store_queue: number;
    may_write: boolean;
    users: number;
    bindings: number;
    activations: number;
    sessions: number;
    live_calls: number;
    emergencies: number;
    calls: Record<string, number>;
    refusals: { warning: number; text: string; count: number }[];
    floor_grants: number;
    relayed_packets: number;
    dropped_packets: number;
    setup: { count: number; seconds: number };
    nodes: { name: string; uri: string; own: boolean; up: boolean }[];
    next_hops: { hop: string; up: boolean }[];
  }

  interface User {
    mcptt_id: string;
    display_name: string | null;
    enabled: boolean;
    devices: number;
    aliases: string[];
    forwarding: { condition: string | null; target: string | null; no_answer_timeout: number } | null;
    forwards: boolean;
    fault?: string;
    designated_device?: string | null;
  }

  interface Alias {
    alias: string;
    max_holders: number | null;
    holder_count: number;
    holders: { mcptt_id: string; client_id: string; since: string }[];
  }

  interface Binding {
    client_id: string;
    answer_mode: string | null;
    flow: string | null;
    route: string | null;
    node?: string;
    authorised: string;
    expires: string;
  }

  interface Session {
    client_id: string;
    in_call: boolean;
  }

  interface Call {
    id: string;
    call_id: string;
    caller: string;
    callee: string;
    alias: string | null;
    first_to_answer: boolean;
    emergency: boolean;
    state: "ringing" | "connected";
    floor_control: boolean | null;
    started: string;
    answered: string | null;
  }

  interface CallRecord {
    id: string;
    node: string;
    role: string;
    call_id: string;
    caller: string;
    callee: string;
    callers_alias: string;
    called_alias: string;
    service: string;
    emergency: boolean;
    started: string;
    answered: string | null;
    ended: string;
    outcome: string;
    status: number;
    warning: number;
    reason: string;
    redirections: string;
  }

  interface AuditRecord {
    id: string;
    time: string;
    node: string;
    source: string;
    action: string;
    subject: string;
    detail: string;
  }

  interface Explanation {
    allowed: boolean;
    status?: number;
    warning?: number | null;
    reason?: string;
    element: string | null;
    ends_at: string | null;
    summary: string;
    steps: { ok: boolean; text: string }[];
  }

  interface Trace {
    mcptt_id: string;
    active: boolean;
    until: string;
    entries: number;
    octets: number;
    dropped: number;
  }

  interface Rung {
    number: number;
    time: string;
    kind: "sip" | "floor" | "session" | "decision";
    from: string;
    to: string;
    label: string;
    call_id: string | null;
    text: string;
  }

  interface Ladder extends List<Rung> {
    parties: { id: string; label: string }[];
    dropped: number;
  }
}

type Content = Node | string | number | false | null | undefined | Content[];
type Query = Record<string, string | number | boolean | null | undefined>;
type Tone = "good" | "warn" | "bad" | "info" | "plain";

/** One stay on a page. */
interface Visit {
  /** The parts of the address after the page's name. */
  path: string[];
  query: URLSearchParams;
  /** Aborted when the page is left. */
  signal: AbortSignal;
  /** A page sets this while leaving would lose something. */
  hasEdits?: () => boolean;
}

interface Page {
  title: string;
  subtitle?: Content;
  actions?: Content;
  body: Content;
}

interface Column<T> {
  title: string;
  cell: (item: T) => Content;
  class?: string;
}

/** A control that edits one member of a JSON document. */
interface Field {
  /** With dots, as a problem document names it. */
  path: string;
  label: string;
  node: HTMLElement;
  control: HTMLElement;
  read(): unknown;
  write(value: any): void;
}
