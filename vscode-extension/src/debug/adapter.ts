/** The Debug Adapter Protocol, translated to the server's requests. */

import {
  ContinuedEvent,
  DebugSession,
  ErrorDestination,
  InitializedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import type { Connection } from "../connection";
import type { Choice, Stop } from "../protocol";
import { inert } from "../text";
import type { Launch } from "./launching";
import { framesOf, scopesOf, variablesOf } from "./presenting";

const THREAD = 1;
/** A stop moves the focus to the editor, which must be over before a question takes it. */
const FOCUS_MILLISECONDS = 400;
const DEFAULT_N = 4;

export interface Move {
  how:
    | "in"
    | "over"
    | "out"
    | "continue"
    | "back"
    | "reverse"
    | "peak"
    | "violation"
    | "to"
    | "branch";
  step?: string;
  strategy?: boolean;
  choice?: number;
}

export class Adapter extends DebugSession {
  current: Stop | undefined;
  private session = "";
  private launch: Launch = {};
  private title = "";
  private isOutdated = false;
  private asking: vscode.CancellationTokenSource | undefined;
  private saying: vscode.Disposable | undefined;
  private moving = Promise.resolve();

  constructor(private readonly connection: Connection) {
    super();
  }

  /** Moves are made in turn. A new one takes back a question that is still open. */
  move(move: Move): Promise<void> {
    this.asking?.cancel();
    return (this.moving = this.moving.then(() => this.perform(move)));
  }

  /** A session keeps the text that it began with. */
  noteEdit(): void {
    if (!this.isOutdated) {
      this.isOutdated = true;
      const text =
        "A spec has changed, and this session shows the old text's run. Restart it to follow.";
      this.sendEvent(new OutputEvent(`${text}\n`, "important"));
    }
  }

  private async perform(move: Move): Promise<void> {
    this.sendEvent(new ContinuedEvent(THREAD));
    try {
      this.current = await this.ask<Stop>("move", move);
    } catch (error) {
      this.sendEvent(new OutputEvent(`${(error as Error).message}\n`, "important"));
      this.current = this.current && {
        ...this.current,
        reason: "pause",
        message: null,
        choices: undefined,
      };
    }
    this.announce();
    if (this.current?.choices) {
      void this.choose(move, this.current, this.current.choices);
    }
  }

  private async choose(move: Move, stop: Stop, choices: Choice[]): Promise<void> {
    const { token } = (this.asking = new vscode.CancellationTokenSource());
    await new Promise((resolve) => setTimeout(resolve, FOCUS_MILLISECONDS));
    const items = choices.map(({ label, detail, owner }, choice) => ({
      label: inert(label),
      description: inert([detail, owner && `(${owner})`].filter(Boolean).join("  ")),
      choice,
    }));
    const counters = stop.counters.map(({ name, value }) => `${name} = ${value}`).join(", ");
    const options = {
      title: "Choose the next move",
      placeHolder: counters,
      ignoreFocusOut: true,
      matchOnDescription: true,
    };
    const chosen = token.isCancellationRequested
      ? undefined
      : await vscode.window.showQuickPick(items, options, token);
    if (chosen) {
      await this.move({ ...move, choice: chosen.choice });
    }
  }

  private ask<Result>(what: string, params: object): Promise<Result> {
    return this.connection.request(`rprs/debug/${what}`, { session: this.session, ...params });
  }

  private announce(): void {
    if (!this.current) {
      return;
    }
    const { reason, message, step, length } = this.current;
    const event: Dap.StoppedEvent = new StoppedEvent(
      reason === "choice" ? "pause" : reason,
      THREAD,
      message ?? undefined,
    );
    const where = `step ${BigInt(step).toLocaleString("en")}`;
    event.body.description = length
      ? `At ${where} of ${BigInt(length).toLocaleString("en")}`
      : `At ${where}`;
    event.body.allThreadsStopped = true;
    this.saying?.dispose();
    if (message) {
      this.sendEvent(new OutputEvent(`At ${where}: ${message}\n`, "console"));
      this.saying = vscode.window.setStatusBarMessage(inert(message));
    }
    this.sendEvent(event);
  }

  /** Answers with what `work` gives, or with its error. */
  private serve<Response extends Dap.Response>(
    response: Response,
    work: () => Promise<Response["body"]> | Response["body"],
    isShown = false,
  ): void {
    Promise.resolve()
      .then(work)
      .then(
        (body) => this.sendResponse({ ...response, body }),
        (error: Error) => {
          const destination = isShown ? ErrorDestination.User : undefined;
          const variables = { _text: inert(error.message) };
          this.sendErrorResponse(
            response,
            { id: 1, format: "{_text}", variables, showUser: isShown },
            undefined,
            undefined,
            destination,
          );
        },
      );
  }

  private go(response: Dap.Response, how: Move["how"]): void {
    this.sendResponse(response);
    void this.move({ how });
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    this.serve(response, () => ({
      supportsConfigurationDoneRequest: true,
      supportsConditionalBreakpoints: true,
      supportsEvaluateForHovers: true,
      supportsExceptionInfoRequest: true,
      supportsStepBack: true,
    }));
  }

  protected override launchRequest(
    response: Dap.LaunchResponse,
    given: Dap.LaunchRequestArguments & Launch,
  ): void {
    const { uri, query, run, step, play, start, index, strategy } = (this.launch = given);
    const params = { uri, name: query, n: DEFAULT_N, run, step, play, start, index, strategy };
    const begin = async () => {
      const started = await this.ask<{ session: string; title: string; stop: Stop }>(
        "start",
        params,
      );
      ({ session: this.session, title: this.title, stop: this.current } = started);
      this.sendEvent(new InitializedEvent());
    };
    this.serve(response, begin, true);
  }

  protected override configurationDoneRequest(response: Dap.ConfigurationDoneResponse): void {
    this.sendResponse(response);
    this.announce();
  }

  protected override setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    { source, breakpoints = [] }: Dap.SetBreakpointsArguments,
  ): void {
    const path = source.path ?? "";
    const uri = (
      /^[a-z][\w+.-]+:/i.test(path) ? vscode.Uri.parse(path) : vscode.Uri.file(path)
    ).toString();
    const wishes = breakpoints.map(({ line, condition }) => ({ line: line - 1, condition }));
    this.serve(response, async () => {
      type Placed = { line: number; problem: string | null };
      const placed = await this.ask<Placed[]>("breakpoints", { uri, breakpoints: wishes });
      return {
        breakpoints: placed.map(({ line, problem }) => ({
          verified: !problem,
          line: line + 1,
          message: problem ?? undefined,
        })),
      };
    });
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    const name = this.current?.length ? this.title : "your play";
    this.serve(response, () => ({ threads: [{ id: THREAD, name }] }));
  }

  protected override stackTraceRequest(response: Dap.StackTraceResponse): void {
    this.serve(response, () => ({
      stackFrames: this.current ? framesOf(this.current, this.launch.uri ?? "") : [],
    }));
  }

  protected override scopesRequest(
    response: Dap.ScopesResponse,
    { frameId }: Dap.ScopesArguments,
  ): void {
    this.serve(response, () => ({ scopes: this.current ? scopesOf(this.current, frameId) : [] }));
  }

  protected override variablesRequest(
    response: Dap.VariablesResponse,
    { variablesReference }: Dap.VariablesArguments,
  ): void {
    this.serve(response, () => ({
      variables: this.current ? variablesOf(this.current, variablesReference) : [],
    }));
  }

  protected override evaluateRequest(
    response: Dap.EvaluateResponse,
    { expression, frameId = 1 }: Dap.EvaluateArguments,
  ): void {
    this.serve(response, async () => {
      const { value } = await this.ask<{ value: string }>("evaluate", {
        expression,
        frame: frameId - 1,
      });
      return { result: value, variablesReference: 0 };
    });
  }

  protected override exceptionInfoRequest(response: Dap.ExceptionInfoResponse): void {
    const description = inert(this.current?.message ?? "");
    this.serve(response, () => ({
      exceptionId: "runtime-error",
      description,
      breakMode: "always" as const,
    }));
  }

  protected override continueRequest(response: Dap.ContinueResponse): void {
    this.go(response, "continue");
  }

  protected override nextRequest(response: Dap.NextResponse): void {
    this.go(response, "over");
  }

  protected override stepInRequest(response: Dap.StepInResponse): void {
    this.go(response, "in");
  }

  protected override stepOutRequest(response: Dap.StepOutResponse): void {
    this.go(response, "out");
  }

  protected override stepBackRequest(response: Dap.StepBackResponse): void {
    this.go(response, "back");
  }

  protected override reverseContinueRequest(response: Dap.ReverseContinueResponse): void {
    this.go(response, "reverse");
  }

  protected override disconnectRequest(response: Dap.DisconnectResponse): void {
    this.asking?.cancel();
    this.saying?.dispose();
    this.current = undefined;
    this.ask("end", {}).catch(() => undefined);
    this.sendResponse(response);
    this.sendEvent(new TerminatedEvent());
  }
}
