// Draws the bonds that a 2D path crossed, with one texel for each site. Its channels are the site's bonds along +x, -x,
// +y and -y: 0 for one that was not crossed, and otherwise its place on the colour map.
#include ramp.glsl
uniform sampler2D bonds;
uniform vec2 shape;
uniform float radius;  // of a line, in sites
uniform float pixel;  // in sites
varying vec2 at;

void main() {
    vec2 site = floor(at);
    vec4 shades = texture2D(bonds, (site + 0.5) / shape);
    vec2 from_the_site = at - site - 0.5;
    vec4 behind = min(vec4(from_the_site.x, -from_the_site.x, from_the_site.y, -from_the_site.y), 0.0);
    vec4 away = sqrt(behind * behind + (from_the_site * from_the_site).yyxx);
    vec4 cover = clamp((radius - away) / pixel + 0.5, 0.0, 1.0) * step(0.001, shades);
    float most = max(max(cover.x, cover.y), max(cover.z, cover.w));
    if (most == 0.0) discard;
    vec4 on_top = shades * step(most, cover);  // where bonds meet, the one highest on the colour map
    gl_FragColor = vec4(ramp(max(max(on_top.x, on_top.y), max(on_top.z, on_top.w))), most);
}
