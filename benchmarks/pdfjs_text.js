// Prints the first page's text as pdf.js's search sees it: node pdfjs_text.js PDF_JS FILE
const [library, file] = process.argv.slice(2);
const pdfjs = require(library);

(async () => {
  const data = new Uint8Array(require("fs").readFileSync(file));
  const document = await pdfjs.getDocument({ data, verbosity: 0 }).promise;
  const content = await (await document.getPage(1)).getTextContent();
  console.log(content.items.map((item) => item.str + (item.hasEOL ? "\n" : "")).join(""));
})();
