/** What helps the writer without changing what a page can hold. */
import type { AnyExtension } from "@tiptap/core";
import { Directions } from "./direction";
import { Emojis } from "./emoji";
import { Finding } from "./finding";
import { Following } from "./following";
import { Indenting } from "./indenting";
import { Zooming } from "./zooming";

export const aids: AnyExtension[] = [Finding, Emojis, Following, Zooming, Indenting, Directions];
