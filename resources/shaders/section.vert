uniform mat4 matrix;
attribute vec3 position;
attribute vec2 texel;
varying vec2 at;

void main() {
    at = texel;
    gl_Position = matrix * vec4(position, 1.0);
}
