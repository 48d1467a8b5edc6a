/** As `video_player` in `richtext/links.py`. */

const YOUTUBE =
  /^https?:\/\/(?:youtu\.be\/|(?:www\.|m\.)?youtube(?:-nocookie)?\.com\/(?:embed\/|shorts\/|live\/|watch\?(?:[^#]*&)?v=))([\w-]{11})(?![\w-])/;
const VIMEO =
  /^https?:\/\/(?:www\.|player\.)?vimeo\.com\/(?:video\/)?(\d{1,12})(?:(?:\/|\?h=)([\da-f]{6,20}))?\b/;

/** Where the player is for a video's address on YouTube or Vimeo, or "". */
export function videoPlayer(url: string): string {
  const youtube = YOUTUBE.exec(url);
  if (youtube) {
    const start = /[?&](?:t|start)=(\d{1,6})s?(?:&|$)/.exec(url);
    return `https://www.youtube-nocookie.com/embed/${youtube[1]}${start ? `?start=${start[1]}` : ""}`;
  }
  const vimeo = VIMEO.exec(url);
  return vimeo ? `https://player.vimeo.com/video/${vimeo[1]}?dnt=1${vimeo[2] ? `&h=${vimeo[2]}` : ""}` : "";
}
